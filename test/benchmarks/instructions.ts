// Measures instructions a second on a short counting loop. The baseline is SIMH's PDP-10, another 36-bit machine.

import assert from 'node:assert/strict';
import { halves, octal } from '@gecos/ge600';
import { gecos, inFolder, jobOf, start } from './installation.ts';
import { medians, row, secondsOf } from './measure.ts';

/** The iteration counts of the inner loop and of the outer loop. */
const [PASSES, ROUNDS] = [200_000, 200];
const ADDEND = 3;

/** Returns a job that runs the loop, and aborts by DRL if the sum is wrong. */
function loopJob(rounds) {
  const source = [
    ...[` LDX2 ${rounds},DU`, `OUTER LDX1 ${PASSES},DU`],
    ...['INNER LDA SUM', ' ADA ADDEND', ' STA SUM', ' SBLX1 1,DU', ' TNZ INNER'],
    ...[' SBLX2 1,DU', ' TNZ OUTER', ` CMPA =${PASSES * rounds * ADDEND}`, ' TZE *+2', ' DRL 0', ' MME GEFINI'],
    ...['SUM DEC 0', `ADDEND DEC ${ADDEND}`],
  ];
  return jobOf(1, '$ GMAP NLSTOU', source, '$ EXECUTE', '$ LIMITS 99');
}

function pdp10Script(rounds) {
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
  return `${commands.join('\n')}\n`;
}

export function benchmarkInstructions() {
  const files = [1, ROUNDS + 1].flatMap((rounds) => [
    [`${rounds}.job`, loopJob(rounds)],
    [`${rounds}.ini`, pdp10Script(rounds)],
  ]);
  return inFolder(Object.fromEntries(files), async (dir) => {
    // Subtract the time of a one-round run, to leave out start-up.
    const millions = (perPass, go) => async () =>
      (perPass * PASSES * ROUNDS) / 1e6 / ((await secondsOf(() => go(ROUNDS + 1))) - (await secondsOf(() => go(1))));
    const ours = millions(5, (rounds) => gecos(dir, 'run', '--quiet', `${rounds}.job`).ended);
    const theirs = millions(4, async (rounds) => {
      const { stdout } = await start(dir, 'pdp10', [`${rounds}.ini`]).ended;
      assert.match(stdout, new RegExp(`2000:\\s+${octal(PASSES * rounds * ADDEND)}`));
    });
    const [rate, baseline] = await medians([ours, theirs]);
    row('an instruction loop, in a job; pdp10', rate, 'M a second', undefined, baseline);
  });
}
