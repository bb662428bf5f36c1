// Instructions a second on a short counting loop, here and in SIMH's PDP-10, another 36-bit machine.

import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Cpu } from '@gecos/cpu';
import { halves, instructionWord, OPERATIONS, octal, Words } from '@gecos/ge600';

/** The inner loop runs this often, and the outer loop runs that. */
const [PASSES, ROUNDS] = [200_000, 200];
const ADDEND = 3;
const TOTAL = PASSES * ROUNDS * ADDEND;
const BUDGET_MICROS = 16_000;
const SAMPLES = 5;
const DU = 0o03;

function instruction(mnemonic, address, tag = 0) {
  const { opcode } = OPERATIONS.find((operation) => operation.mnemonic === mnemonic);
  return instructionWord.pack({ address, opcode, tag });
}

function timed(work) {
  const start = performance.now();
  const result = work();
  return { result, seconds: (performance.now() - start) / 1000 };
}

/** Instructions a second of LDA, ADA, STA, SBLX and TNZ, in turns of 16 ms of machine time. */
export function measureCpu() {
  const [sum, addend] = [0o200, 0o201];
  const memory = new Words(1024);
  memory.set(addend, ADDEND);
  memory.setAll(0, [
    instruction('LDX2', ROUNDS, DU),
    instruction('LDX1', PASSES, DU),
    instruction('LDA', sum),
    instruction('ADA', addend),
    instruction('STA', sum),
    instruction('SBLX1', 1, DU),
    instruction('TNZ', 2),
    instruction('SBLX2', 1, DU),
    instruction('TNZ', 1),
    instruction('MME', 7),
  ]);
  const cpu = new Cpu(memory);
  const { result, seconds } = timed(() => {
    for (;;) {
      const { stop } = cpu.run(BUDGET_MICROS);
      if (stop.kind !== 'timer') return stop;
    }
  });
  assert.deepEqual(result, { kind: 'mme', number: 7 });
  assert.equal(memory.get(sum), TOTAL);
  return (5 * PASSES * ROUNDS) / seconds;
}

function runPdp10(rounds) {
  const [MOVE, MOVEI, MOVEM, JRST, ADD, SOJG] = [0o200, 0o201, 0o202, 0o254, 0o270, 0o367];
  const word = (opcode, accumulator, address) => halves((opcode << 9) | (accumulator << 5), address);
  const [start, sum, addend] = [0o1000, 0o2000, 0o2001];
  const program = [
    word(MOVEI, 3, rounds),
    word(MOVEI, 2, PASSES),
    word(MOVE, 1, sum),
    word(ADD, 1, addend),
    word(MOVEM, 1, sum),
    word(SOJG, 2, start + 2),
    word(SOJG, 3, start + 1),
    // With accumulator 4 this is HALT.
    word(JRST, 4, start),
  ];
  const commands = [
    ...program.map((value, at) => `deposit ${octal(start + at, 4)} ${octal(value)}`),
    `deposit ${octal(addend, 4)} ${octal(ADDEND)}`,
    `go ${octal(start, 4)}`,
    `examine ${octal(sum, 4)}`,
    'quit',
  ];
  const folder = mkdtempSync(join(tmpdir(), 'gecos-pdp10-'));
  try {
    const script = join(folder, 'loop.ini');
    writeFileSync(script, `${commands.join('\n')}\n`);
    const options = { encoding: 'utf8', stdio: ['ignore', 'pipe', 'inherit'], timeout: 120_000 };
    const { result, seconds } = timed(() => execFileSync('pdp10', [script], options));
    assert.match(result, new RegExp(`${octal(sum, 4)}:\\s+${octal(PASSES * rounds * ADDEND)}`));
    return seconds;
  } catch (error) {
    throw error.code === 'ENOENT' ? new Error("pdp10 is not on the PATH: install Debian's simh package") : error;
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** Instructions a second of MOVE, ADD, MOVEM and SOJG. A run of one round is taken off, to leave out the start-up. */
export function measurePdp10() {
  return (4 * PASSES * ROUNDS) / (runPdp10(ROUNDS + 1) - runPdp10(1));
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  // Taking turns gives both the same share of a busy host.
  const samples = Array.from({ length: SAMPLES }, () => [measureCpu(), measurePdp10()]);
  const [ours, theirs] = [0, 1].map((at) => samples.map((pair) => pair[at]).sort((a, b) => a - b)[SAMPLES >> 1]);
  console.log(`GE-635:     ${(ours / 1e6).toFixed(0)} million instructions a second, median of ${SAMPLES}`);
  console.log(`SIMH pdp10: ${(theirs / 1e6).toFixed(0)} million instructions a second, median of ${SAMPLES}`);
  console.log(`ratio:      ${(ours / theirs).toFixed(2)}`);
}
