import { halves, instructionWord, OPERATIONS, Words } from '@gecos/ge600';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Cpu } from './index.ts';

const [DU, IC, DL, X1, X2, INDIRECT] = [0o03, 0o04, 0o07, 0o11, 0o12, 0o20];
const [F, CI, SC, ID, IDC] = [0o40, 0o50, 0o52, 0o56, 0o57];
const [ZERO, OVERFLOW, OVERFLOW_MASK, TALLY] = [0o400000, 0o40000, 0o4000, 0o2000];
const LARGEST = 0o377777777777;

function op(mnemonic, address = 0, tag = 0) {
  const { opcode } = OPERATIONS.find((operation) => operation.mnemonic === mnemonic);
  return instructionWord.pack({ address, opcode, tag });
}

const END = op('MME', 7);
const ENDED = { kind: 'mme', number: 7 };
const repeat = (mnemonic, count, bits = 0, delta = 0) => op(mnemonic, (count << 10) | 0o200 | bits, delta);

/** Runs a program from address 0 of 1K. `data` gives runs of words by their first address. */
function run(program, data = {}, registers = {}, budget = 100_000) {
  const memory = new Words(1024);
  memory.setAll(0, program);
  for (const [address, words] of Object.entries(data)) memory.setAll(Number(address), words);
  const cpu = new Cpu(memory);
  cpu.registers = { ...cpu.registers, ...registers };
  return { ...cpu.run(budget), ...cpu.registers, cpu, memory };
}

describe('faults', () => {
  test.each([
    ['memory', "address 002000 is past the program's 1K", [op('LDA', 1024)]],
    ['memory', "address 002000 is past the program's 1K", [op('STA', 1024)]],
    ['memory', "address 002001 is past the program's 1K", [op('DFLD', 1025)]],
    ['memory', "address 777777 is past the program's 1K", [op('EAA', 0o777777, INDIRECT)]],
    ['memory', "transfer to 004000 is past the program's 1K", [op('TRA', 2048)]],
    ['memory', "transfer to 004000 is past the program's 1K", [op('RET', 2), halves(2048, 0)]],
    ['fault-tag', 'tag F with address 000005', [op('LDA', 5, F)]],
    ['derail', 'DRL with address 000003', [op('DRL', 3)]],
    ['lockup', 'indirect chain has no end, at 000001', [op('LDA', 1, INDIRECT)]],
    ['lockup', 'XEC or XED chain has no end, at 000001', [op('XEC', 1)]],
    ['lockup', 'XEC or XED chain has no end, at 000000', [op('XED', 0)]],
    ['illegal-opcode', 'operation code 000 is undefined', [0]],
    ['illegal-opcode', 'bit 27 or 29 of the instruction is on', [op('LDA') + 0o400]],
    ['illegal-opcode', 'bit 27 or 29 of the instruction is on', [op('LDA') + 0o100]],
    ['illegal-opcode', 'tag 03 is not allowed here', [op('STA', 0, DU)]],
    ['illegal-opcode', 'tag 07 is not allowed here', [op('STA', 2, INDIRECT), DL]],
    ['illegal-opcode', 'tag 50 is not allowed here', [op('LDX1', 0, CI)]],
    ['illegal-opcode', 'tag 23 is not allowed here', [op('LDA', 0, INDIRECT | DU)]],
    ['illegal-opcode', 'tag 43 is not allowed here', [op('LDA', 0, 0o43)]],
    ['illegal-opcode', 'tally word at 000002 has character position 4', [op('LDA', 2, SC), 0o44]],
    ['illegal-opcode', 'TRA cannot be repeated', [repeat('RPT', 2), op('TRA', 0, X1)]],
    ['illegal-opcode', 'LDX0 cannot be repeated', [repeat('RPT', 2), op('LDX0', 0, X1)]],
    ['illegal-opcode', 'tag 00 is not allowed here', [repeat('RPT', 2), op('LDA')]],
    ['illegal-opcode', 'STA cannot be repeated by RPL', [repeat('RPL', 2), op('STA', 0, X1)]],
    ['illegal-opcode', 'EAQ cannot be repeated by RPL', [repeat('RPL', 2), op('EAQ', 0, X1)]],
    ['overflow', 'fixed-point overflow', [op('AOS', 2), LARGEST]],
    ['overflow', 'fixed-point overflow', [op('LCA', 0o400000, DU)]],
    ['divide-check', 'division by zero', [op('DIV', 0, DL)]],
    ...['LBAR', 'LDT', 'DIS', 'SMIC', 'RMCM', 'SMCM', 'CIOC'].map((name) => [
      'command',
      `${name} needs master mode`,
      [op(name)],
    ]),
  ])('%s: %s', (fault, detail, program) => {
    expect(run([op('NOP'), ...program])).toMatchObject({ stop: { kind: 'fault', fault, detail }, ic: 1 });
  });

  test('the last word is in bounds, and running off it is not', () => {
    const { stop, ic, a } = run([op('TRA', 1023)], { 1023: [op('LDA', 1023)] });
    expect([stop.fault, ic, a]).toEqual(['memory', 1024, op('LDA', 1023)]);
  });

  test('an address that is not used may be out of bounds', () => {
    expect(run([op('EAX1', 5000), op('NOP', 5000), op('TZE', 5000), op('ALS', 5000), END]).stop).toEqual(ENDED);
  });

  test('the mask turns an overflow fault into an indicator', () => {
    const { stop, a, indicators } = run([op('ADA', 1, DL), END], {}, { a: LARGEST, indicators: OVERFLOW_MASK });
    expect([stop, a, indicators & OVERFLOW]).toEqual([ENDED, 2 ** 35, OVERFLOW]);
  });

  test.each([
    ['exponent overflow', 0o177, 0o002000],
    ['exponent underflow', 0o200, 0o776000],
  ])('%s', (detail, e, addend) => {
    expect(run([op('ADE', addend, DU)], {}, { e }).stop).toEqual({ kind: 'fault', fault: 'overflow', detail });
  });

  test('an instruction with any defined code ends in a stop', () => {
    for (const { mnemonic } of OPERATIONS) expect(run([op(mnemonic, 8)], {}, {}, 0).micros).toBeGreaterThan(0);
  });
});

describe('turns', () => {
  test('an MME is raised again until IC is moved', () => {
    const { cpu, stop } = run([op('NOP'), op('MME', 1), END]);
    expect([stop, cpu.run(100).stop, cpu.ic]).toEqual([{ kind: 'mme', number: 1 }, { kind: 'mme', number: 1 }, 1]);
    cpu.ic = 2;
    expect(cpu.run(100).stop).toEqual(ENDED);
  });

  test('the timer ends an endless loop, inhibited or not', () => {
    expect(run([op('TRA', 0) + 0o200], {}, {}, 170)).toMatchObject({ stop: { kind: 'timer' }, micros: 170 });
  });

  test.each([0, -5, Number.NaN])('a budget of %d runs one instruction', (budget) => {
    expect(run([op('NOP'), END], {}, {}, budget)).toMatchObject({ stop: { kind: 'timer' }, micros: 2, ic: 1 });
  });

  test('a repeat and a pair run whole, however short the turn', () => {
    expect(run([repeat('RPT', 0, 0, 0), op('AOS', 9, X1)], {}, {}, 0).memory.get(9)).toBe(256);
    expect(run([op('XED', 2), END, op('ADA', 1, DL), op('ADA', 2, DL)], {}, {}, 0)).toMatchObject({ a: 3, ic: 1 });
  });

  test('a program sees its own stores, stores between turns, and a move in core', () => {
    const { cpu, memory, q } = run([op('STA', 1), 0, op('LDA', 9), END], {}, { a: op('LDQ', 5, DL) });
    expect(q).toBe(5);
    const core = new Words(2048);
    core.copy(1024, memory, 0, 1024);
    core.set(1024 + 9, 77);
    memory.moveTo(core, 1024);
    cpu.ic = 2;
    expect([cpu.run(100).stop, cpu.a]).toEqual([ENDED, 77]);
  });

  test('SBAR gives the base and size in blocks of 512 words, and STT what is left of the turn', () => {
    const cpu = new Cpu(new Words(3072));
    cpu.base = 0o40000;
    cpu.memory.setAll(0, [op('STT', 8), op('SBAR', 9), END]);
    cpu.run(1003);
    expect([cpu.memory.get(8), cpu.memory.get(9)]).toEqual([64 * 2 ** 12, 0o040006000000]);
  });

  test('LREG restores what SREG stored', () => {
    const registers = { a: 0o123456701234, q: 0o765432107654, e: 0o321, x: [1, 2, 3, 4, 5, 6, 7, 8] };
    const program = [op('SREG', 16), op('LREG', 24), op('STA', 40), op('LREG', 19), END];
    const after = run(program, { 40: [1] }, registers);
    expect(after).toMatchObject(registers);
    expect([after.memory.get(17), after.memory.get(40)]).toEqual([halves(3, 4), 0]);
  });
});

describe('XEC and XED', () => {
  test('IC stays on the XEC, for addresses, linkage and MMEs', () => {
    const { x, ic, stop } = run([op('NOP'), op('XEC', 8), 0, op('XEC', 9)], {
      8: [op('TSX1', 2, IC), op('XEC', 10), END],
    });
    expect([x[1], ic, stop]).toEqual([2, 3, ENDED]);
  });

  test('a transfer by the first of a pair skips the second, even to the next word', () => {
    expect(run([op('XED', 9), END], { 8: [op('TRA', 1), op('LDA', 1, DL)] })).toMatchObject({ a: 0, stop: ENDED });
    expect(run([op('XED', 9), END], { 8: [op('TZE', 1), op('LDA', 1, DL)] })).toMatchObject({ a: 1, stop: ENDED });
  });

  test('a fault in the second of a pair names the XED', () => {
    expect(run([op('XED', 8)], { 8: [op('NOP'), op('DRL')] })).toMatchObject({ ic: 0, stop: { fault: 'derail' } });
  });

  test('the limit is on one chain, not on a loop of XECs', () => {
    expect(run([op('XEC', 8)], { 8: [op('TRA', 0)] }).stop).toEqual({ kind: 'timer' });
  });
});

describe('tallies', () => {
  test('SC walks six characters to the next word, and TTF ends the loop', () => {
    const program = [op('LDA', 8, SC), op('STA', 9, ID), op('TTF', 0), END];
    const { memory } = run(program, { 8: [halves(10, 0o700), halves(16, 0o700), 0o010203040506, 0o070000000000] });
    expect(memory.slice(16, 8).toArray()).toEqual([1, 2, 3, 4, 5, 6, 7, 0]);
    expect(memory.get(8)).toBe(halves(11, 1));
  });

  test('IDC goes on with its tag, without the register', () => {
    const data = { 8: [halves(10, 0o100 | INDIRECT | X1), 0, halves(11, 0), 42] };
    expect(run([op('LDA', 8, IDC), END], data, { x: [0, 5] })).toMatchObject({ a: 42, indicators: TALLY });
  });
});

describe('a tally tag on an instruction that reads the indicators', () => {
  const LAST_USE = { 8: [halves(10, 0o100)], 10: [END] };

  test.each([
    ['TZE', 0],
    ['TNZ', ZERO],
    ['TOV', 0],
    ['TEO', 0],
    ['TEU', 0],
    ['TTF', TALLY],
  ])('%s, not taken, steps no tally and follows no chain', (mnemonic, indicators) => {
    const after = run([op(mnemonic, 8, ID), op(mnemonic, 1, INDIRECT), END], LAST_USE, { indicators });
    expect(after).toMatchObject({ stop: ENDED, ic: 2, indicators });
    expect(after.memory.get(8)).toBe(halves(10, 0o100));
    expect(run([op(mnemonic, 8, DU)], {}, { indicators }).stop.fault).toBe('illegal-opcode');
  });

  test.each([
    ['TNZ', 0],
    ['TOV', OVERFLOW],
    ['TTF', 0],
  ])('%s is taken on the indicators from before its tally runs out', (mnemonic, indicators) => {
    const after = run([op(mnemonic, 8, ID), END], LAST_USE, { indicators });
    expect([after.ic, after.indicators, after.memory.get(8)]).toEqual([10, TALLY, halves(11, 0)]);
  });

  test.each([
    ['STI', 7],
    ['STC1', 1],
  ])('%s stores T from before its tally runs out', (mnemonic, upper) => {
    const { memory, indicators } = run([op(mnemonic, 8, ID), END], LAST_USE, { indicators: ZERO });
    expect([memory.get(10), indicators]).toEqual([halves(upper, ZERO), ZERO | TALLY]);
  });
});

describe('division', () => {
  test('BCD gives a digit a step', () => {
    const program = [repeat('RPT', 3, 0, 1), op('BCD', 8, X1), END];
    expect(run(program, { 8: [8 * 100, 64 * 10, 512] }, { a: 635 })).toMatchObject({ a: 0, q: 0o060305 });
  });

  test('BCD of a negative A adds six to the digit, and adds the multiple to the dividend', () => {
    const after = run([op('BCD', 80, DL), END], {}, { a: 2 ** 35 + 25, q: 1 });
    expect(after).toMatchObject({ a: 200 + (2 + 6) * 80, q: 0o110, indicators: 0o200000 });
  });

  test('DVF of -1.0 by -1.0 is refused, and only clears bit 71', () => {
    const after = run([op('DVF', 0o400000, DU)], {}, { a: 2 ** 35, q: 1 });
    expect(after).toMatchObject({ stop: { fault: 'divide-check' }, a: 2 ** 35, q: 0, indicators: 0o200000 });
  });
});

describe('repeats', () => {
  const LIST = { 20: [halves(40, 1)], 40: [halves(30, 2)], 30: [halves(0, 4)] };

  test('RPL adds along a list without its links, and ends at a zero link', () => {
    const { a, x, indicators, memory, stop } = run([repeat('RPL', 9), op('ADA', 20, X1), END], LIST);
    expect([stop, a, x[1], x[0] >> 10, indicators & TALLY]).toEqual([ENDED, 7, 30, 6, TALLY]);
    expect(memory.get(20)).toBe(halves(40, 1));
  });

  test('RPL stops on a match, or when its count runs out', () => {
    const search = (count, a) => run([repeat('RPL', count, 0o100), op('CMPA', 20, X1), END], LIST, { a });
    expect([search(9, 2).x[1], search(9, 2).indicators & (ZERO | TALLY)]).toEqual([40, ZERO]);
    expect([search(2, 4).x[1], search(2, 4).indicators & (ZERO | TALLY)]).toEqual([40, TALLY]);
  });

  test('RPT goes through one indirect word', () => {
    const data = { 8: [halves(21, INDIRECT), halves(20, 0)], 20: [3, 4] };
    expect(run([repeat('RPT', 2, 0, 1), op('ADA', 8, INDIRECT | X1), END], data).a).toBe(7);
  });

  test('RPD copies a table from an odd address, and is refused at an even one', () => {
    const copy = [repeat('RPD', 3, 0o1400, 1), op('LDA', 8, X1), op('STA', 16, X2), END];
    expect(
      run([op('NOP'), ...copy], { 8: [5, 6, 7, 8] })
        .memory.slice(16, 4)
        .toArray(),
    ).toEqual([5, 6, 7, 0]);
    expect(run(copy).stop.fault).toBe('illegal-opcode');
  });

  test('overflow is ignored, faults, or ends the repeat, as bit 17 and the mask say', () => {
    const add = (bits, indicators) =>
      run([repeat('RPT', 3, bits), op('ADA', 8, X1), END], { 8: [1] }, { a: LARGEST, indicators });
    expect([add(0, 0).stop, add(0, 0).indicators & OVERFLOW]).toEqual([ENDED, 0]);
    expect(add(1, 0)).toMatchObject({ stop: { fault: 'overflow' }, ic: 0 });
    expect(add(1, OVERFLOW_MASK)).toMatchObject({ stop: ENDED, a: 2 ** 35 });
  });
});

describe('floating point', () => {
  /** The word for a whole number from 1 up. */
  const float = (n) => (Math.floor(Math.log2(n)) + 1) * 2 ** 28 + n * 2 ** (26 - Math.floor(Math.log2(n)));

  test('sums, products and quotients of whole numbers are exact', () => {
    const whole = fc.integer({ min: 1, max: 4000 });
    const isExact = fc.property(whole, whole, (m, n) => {
      const result = (mnemonic, left) =>
        run([op('FLD', 8), op(mnemonic, 9), op('FSTR', 10), END], { 8: [float(left), float(n)] }).memory.get(10);
      expect([result('FAD', m), result('FSB', m + n), result('FMP', m), result('FDV', m * n)]).toEqual(
        [m + n, m, m * n, m].map(float),
      );
    });
    fc.assert(isExact, { seed: 635 });
  });

  test('an overflow indicator that is already on neither changes a sum nor is cleared', () => {
    const program = [op('FLD', 8), op('FAD', 8), op('FST', 9), END];
    const { memory, indicators } = run(program, { 8: [float(3)] }, { indicators: OVERFLOW });
    expect([memory.get(9), indicators & OVERFLOW]).toEqual([float(6), OVERFLOW]);
  });
});

test('random programs never throw, and neither read nor write outside their window', () => {
  // An odd size leaves a pair and a block across the end.
  const [GUARD, SIZE] = [16, 61];
  const plausible = fc.record({
    address: fc.nat(SIZE + GUARD),
    opcode: fc.constantFrom(
      ...OPERATIONS.map(({ opcode }) => opcode),
      ...Array(12).fill([0o500, 0o520, 0o560, 0o717]).flat(),
    ),
    tag: fc.oneof(fc.constantFrom(0, X1), fc.nat(0o77)),
  });
  const word = fc.oneof(
    { weight: 4, arbitrary: plausible.map(instructionWord.pack) },
    { weight: 1, arbitrary: fc.nat(2 ** 36 - 1) },
  );

  function outcome(program, guardWord) {
    const guard = Array(GUARD).fill(guardWord);
    const core = Words.of([...guard, ...program, ...guard]);
    const cpu = new Cpu(core.view(GUARD, SIZE));
    const turns = program.map((_, start) => {
      cpu.ic = start;
      return { ...cpu.run(100), ...cpu.registers };
    });
    const words = core.toArray();
    expect([words.slice(0, GUARD), words.slice(-GUARD)]).toEqual([guard, guard]);
    const all = [...core.halves, ...turns.flatMap(({ x, ic, a, q }) => [...x, ic, a / 2 ** 18, q / 2 ** 18])];
    expect(all.filter((half) => !(half >= 0 && half < 2 ** 18))).toEqual([]);
    return JSON.stringify([turns, words.slice(GUARD, -GUARD)]);
  }

  const staysInside = fc.property(fc.array(word, { minLength: SIZE, maxLength: SIZE }), (program) => {
    expect(outcome(program, 0o252525252525)).toBe(outcome(program, 0o525252525252));
  });
  fc.assert(staysInside, { seed: 635, numRuns: 400 });
});
