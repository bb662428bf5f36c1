import { readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Client } from '@gecos/bus';
import { bci, escapedBcd, packCodes, toBcd } from '@gecos/ge600';
import { diskFolder } from '@gecos/media/node';

import { CHUNK_BYTES, paperQuery } from '@gecos/protocol';
import { makeSite } from '@gecos/site';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { deviceRig, input, noData, output } from '../../../test/support/device-rig.ts';
import { temporaryFolder } from '../../../test/support/folders.ts';
import { startPrinter } from './index.ts';

const GLYPHS = '0123456789[#@:>? ABCDEFGHI&.](<\\^JKLMNOPQR-$*);\'+/STUVWXYZ_,%="!';
const READY = { major: 0, substatus: 0 };
const OUT_OF_PAPER = { major: 2, substatus: 0o01 };
const TOP = [0o77, 0o20];

const plain = (...lines) => output(0o10, ...lines.map(bci));
const codesOf = (parts) => parts.flatMap((part) => (typeof part === 'string' ? toBcd(part) : part));

/** Each line is a list of text and codes, padded with ignore characters. */
const edited = (...lines) => output(0o30, ...lines.map((parts) => packCodes(codesOf(parts), 0o17)));

/** A commit syncs before and after it writes the record; `killAt` simulates a kill in the nth sync. */
function printer({ paperLines, faults } = {}) {
  const { units: _, ...site } = makeSite();
  site.subsystems.find((it) => it.type === 'printer').units[0].paperLines = paperLines;
  const dir = temporaryFolder();
  let fuse = 0;
  const sync = () => {
    if (--fuse === 0) throw new Error('killed');
  };
  const rig = deviceRig(startPrinter, { site, faults, dir, folder: { ...diskFolder(dir, { durable: true }), sync } });
  const client = new Client(rig.bus, rig.clock, 'test');
  return {
    rig,
    unit: rig.unit('PR1'),
    paper: () => readFileSync(join(dir, 'PR1.txt'), 'utf8'),
    ask: (range, name = 'PR1') => rig.clock.run(client.ask(paperQuery(name), range)),
    killAt(nth, work) {
      fuse = nth;
      expect(work).toThrow('killed');
      rig.restart();
    },
  };
}

function printed(...orders) {
  const { unit, paper } = printer();
  for (const order of orders) expect(unit.connect(order)).toMatchObject(READY);
  return paper();
}

describe('a line', () => {
  test('is in the file when its status returns, and 1,200 take a minute', () => {
    const { unit, paper } = printer();
    expect(unit.connect(plain('ONE', '   ', '  THREE   '))).toMatchObject({ lengths: [1, 1, 2], micros: 150_000 });
    expect(paper()).toBe('ONE\n\n  THREE\n');
  });

  test('that is unedited prints every code as its glyph', () => {
    expect(printed(output(0o10, packCodes([...Array(64).keys()])))).toBe(`${GLYPHS}\n`);
  });

  test('of full width is not double spaced, and a longer one folds', () => {
    const full = 'X'.repeat(136);
    expect(printed(plain(full, 'A'), edited([full, '      ']))).toBe(`${full}\nA\n${full}\n`);
    expect(printed(plain(`${full}${'Y'.padEnd(136)}Z`))).toBe(`${full}\nY\nZ\n`);
  });

  test.each([
    ['no slew', ['A'], 'A\nZ\n'],
    ['an ignore character', ['A', 0o17, 'B'], 'AB\nZ\n'],
    ['an overprint', ['A ', 0o77, 0o00], 'A\rZ\n'],
    ['a slew of 3, and text after it', ['A', 0o77, 0o03, 'LOST'], 'A\n\n\nZ\n'],
    ['a slew of 15', ['A', 0o77, 0o17], `A${'\n'.repeat(15)}Z\n`],
    ['a slew to the top of a page', ['A', ...TOP], 'A\n\fZ\n'],
    ['a format-tape code', ['A', 0o77, 0o25, 'LOST'], 'A\nZ\n'],
    ['skips', ['A', 0o77, 0o42, 'B', 0o77, 0o40, 'C'], `A${' '.repeat(16)}BC\nZ\n`],
    ['idle controls', ['A', 0o77, 0o60, 0o77, 0o76, 'B'], 'AB\nZ\n'],
    ['double escapes', [0o77, 0o77, 0o77, 0o77, 0o77, 0o17, 0o77, 0o77, 'A'], '!?A\nZ\n'],
    ['an escape at its very end', ['ABCDE', 0o77], 'ABCDE\nZ\n'],
    ['two escapes at its very end', ['ABCD', 0o77, 0o77], 'ABCD\nZ\n'],
  ])('that is edited, with %s', (_, line, expected) => {
    expect(printed(edited(line, ['Z']))).toBe(expected);
  });

  test('that nothing overprints ends without a carriage return', () => {
    expect(printed(edited(['A', 0o77, 0], [0o77, 0], [0o77, 1]))).toBe('A\n');
  });
});

describe('pages', () => {
  const page = Array(60).fill('A');
  const PAGE = 'A\n'.repeat(60);

  test('have 60 lines, and the form feed comes only with the next line', () => {
    expect(printed(plain(...page))).toBe(PAGE);
    expect(printed(plain(...page), plain(...page, 'B'))).toBe(`${PAGE}\f${PAGE}\fB\n`);
  });

  test('change once when an overflow meets a slew to the top', () => {
    expect(printed(plain(...page), edited(TOP, TOP, ['B']))).toBe(`${PAGE}\fB\n`);
    expect(printed(plain(...page.slice(1)), edited(['A', ...TOP], ['B']))).toBe(`${PAGE}\fB\n`);
  });

  test('stop a slew at the bottom of the page', () => {
    expect(printed(plain(...page.slice(2)), edited(['A', 0o77, 9], ['B']))).toBe(`${'A\n'.repeat(59)}\n\fB\n`);
  });

  test('have no form feed before the first', () => {
    expect(printed(edited(TOP, ['A'], TOP, ['B']))).toBe('A\n\fB\n');
  });

  test("restart at a clear, and two clears bound a job's paper", () => {
    const { unit, paper } = printer();
    const clear = () => unit.act({ do: 'clear' }).paperBytes;
    const marks = [clear()];
    unit.connect(edited(['ONE', 0o77, 0]));
    marks.push(clear(), clear());
    unit.connect(plain('TWO'));
    expect([...marks, clear()]).toEqual([0, 4, 4, 9]);
    expect(paper()).toBe('ONE\n\fTWO\n');
  });

  test('hold any text as a simple model lays it out', () => {
    const { rig, paper } = printer();
    const line = fc.string({ unit: fc.constantFrom(...GLYPHS), maxLength: 300, size: 'max' });
    let epoch = 1;
    const property = fc.property(fc.array(line, { minLength: 1, maxLength: 64, size: 'max' }), (lines) => {
      const unit = rig.unit('PR1', { epoch: ++epoch });
      unit.connect(plain(...lines));
      rig.restart();
      unit.connect(edited(...lines.map((it) => [escapedBcd(it)])));
      const rows = [...lines, ...lines].flatMap((it) => it.trimEnd().match(/.{1,136}/g) ?? ['']);
      expect(paper()).toBe(rows.map((row, i) => `${i > 0 && i % 60 === 0 ? '\f' : ''}${row.trimEnd()}\n`).join(''));
    });
    fc.assert(property, { seed: 1, numRuns: 30 });
  });

  test('keep their shape under any edited codes', () => {
    const { unit, paper } = printer();
    const code = fc.oneof(fc.constantFrom(0o77, 0o20, 0o57, 0), fc.integer({ min: 0, max: 63 }));
    const lines = fc.array(fc.array(code, { size: 'medium' }), { minLength: 1 });
    const isPrinted = (it) => unit.connect(edited(...it)).major === 0;
    fc.assert(fc.property(lines, isPrinted), { seed: 1, numRuns: 200 });
    expect(paper()).not.toMatch(/^\f|[^\n]\f|\r[\r\n]| [\r\n]|[^\r\n\f]{137}/);
    expect(paper().split('\f').length).toBeGreaterThan(10);
    for (const page of paper().split('\f')) expect(page.split('\n').length).toBeLessThanOrEqual(61);
  });
});

test('a box of paper runs out in mid-command, and the operator loads another', () => {
  const { rig, unit, paper } = printer({ paperLines: 3 });
  expect(unit.connect(plain(...'ABCDE'))).toMatchObject({ ...OUT_OF_PAPER, started: true, residue: 2 });
  rig.restart();
  expect(unit.connect(plain(...'DE'))).toMatchObject({ ...OUT_OF_PAPER, started: false, residue: 2 });
  expect(unit.connect(noData(0o00))).toMatchObject(OUT_OF_PAPER);
  unit.act({ do: 'ready' });
  expect(unit.connect(plain(...'DEF'))).toMatchObject(READY);
  expect(unit.connect(plain('G'))).toMatchObject(OUT_OF_PAPER);
  expect(paper()).toBe('A\nB\nC\nD\nE\nF\n');
});

describe('the file', () => {
  test.each([1, 2])('has each line once after a kill at sync %d', (nth) => {
    const { unit, paper, killAt } = printer();
    unit.connect(edited(['A', ...TOP]));
    killAt(nth, () => unit.connect(plain('B', 'C')));
    expect(unit.send(unit.last)).toMatchObject(READY);
    expect(paper()).toBe('A\n\fB\nC\n');
  });

  test('loses what was never committed, and clients never see it', async () => {
    const { unit, paper, killAt, ask } = printer();
    unit.connect(plain('A'));
    killAt(1, () => unit.connect(plain('B')));
    expect(await ask({ from: 0, to: 99 })).toEqual({ text: 'A\n', next: 2, length: 2, epoch: 1 });
    unit.act({ do: 'ready' });
    expect(paper()).toBe('A\n');
  });

  test('gives a check, and no padding, if someone has shortened it', () => {
    const { rig, unit, paper } = printer();
    unit.connect(plain('ABC'));
    rig.restart(() => writeFileSync(join(rig.dir, 'PR1.txt'), 'A'));
    const cause = expect.stringContaining('only 1 of the 4 bytes');
    expect(unit.connect(plain('D'))).toMatchObject({ major: 2, substatus: 0o10, remark: { cause } });
    expect(paper()).toBe('A');
  });

  test.each([
    ['emptied', (path) => writeFileSync(path, '')],
    ['removed', (path) => rmSync(path)],
    ['moved', (path) => renameSync(path, `${path}.old`)],
  ])('gives a check if it is %s while in use, and goes on when it is back', (_how, spoil) => {
    const { rig, unit, paper } = printer();
    const path = join(rig.dir, 'PR1.txt');
    unit.connect(plain('ABC'));
    spoil(path);
    const cause = expect.stringContaining('only 0 of the 4 bytes');
    expect(unit.connect(plain('D'))).toMatchObject({ major: 2, substatus: 0o10, remark: { cause } });
    writeFileSync(path, 'ABC\n');
    expect([unit.connect(plain('D')).major, paper()]).toEqual([0, 'ABC\nD\n']);
  });

  test.each([
    ['in use', (_rig, edit) => edit()],
    ['stopped', (rig, edit) => rig.restart(edit)],
  ])('that is saved with CR LF while %s is not cut, and goes on when it is back', (_when, during) => {
    const { rig, unit, paper } = printer();
    const path = join(rig.dir, 'PR1.txt');
    for (const line of ['A', 'B', 'C']) unit.connect(plain(line));
    during(rig, () => writeFileSync(path, 'A\r\nB\r\nC\r\n'));
    const cause = expect.stringContaining('PR1.txt: it has been changed');
    expect(unit.connect(plain('D'))).toMatchObject({ major: 2, substatus: 0o10, remark: { cause } });
    expect(paper()).toBe('A\r\nB\r\nC\r\n');
    writeFileSync(path, 'A\nB\nC\n');
    expect([unit.connect(plain('D')).major, paper()]).toEqual([0, 'A\nB\nC\nD\n']);
  });

  test('that is removed while it is still blank is made again', () => {
    const { rig, unit, paper } = printer();
    unit.act({ do: 'clear' });
    rmSync(join(rig.dir, 'PR1.txt'));
    expect([unit.connect(plain('A')).major, paper()]).toEqual([0, 'A\n']);
  });

  test('of an earlier run is set aside', () => {
    const { rig, unit, paper } = printer();
    unit.connect(plain('OLD'));
    rig.unit('PR1', { epoch: 2 }).connect(plain('NEW'));
    expect([readFileSync(join(rig.dir, 'earlier', 'PR1.1.txt'), 'utf8'), paper()]).toEqual(['OLD\n', 'NEW\n']);
  });

  test('is served a chunk at a time, once the unit has booted', async () => {
    const { unit, paper, ask } = printer();
    for (let i = 0; i < 20; i++) unit.connect(plain(...Array(64).fill('X'.repeat(130))));
    const first = await ask({ from: 0 });
    expect(first).toMatchObject({ next: CHUNK_BYTES, length: paper().length });
    expect(first.text + (await ask({ from: first.next })).text).toBe(paper());
    expect(await ask({ from: 129, to: 132 })).toMatchObject({ text: 'X\nX', next: 132 });
    expect(await ask({ from: 9, to: 3 })).toMatchObject({ text: '', next: 9 });
    expect(await ask({ from: 2 ** 40 })).toMatchObject({ text: '', next: paper().length });
    await expect(ask({ from: 0 }, 'PR2')).rejects.toThrow('the processor has not booted');
  });
});

test.each([undefined, 1])('any command gives a status (paper for %s lines)', (paperLines) => {
  const { unit } = printer({ paperLines });
  const shapes = [noData, (op) => input(op, 1), (op) => output(op, [1]), (op) => ({ ...noData(op), character: 1 })];
  const accepted = [...Array(64).keys()].flatMap((opcode) =>
    shapes.flatMap((shape, i) => (unit.connect(shape(opcode)).major === 5 ? [] : [[opcode.toString(8), i]])),
  );
  expect(accepted.join(' ')).toBe('0,0 10,2 30,2 40,0');
});

test.each([
  ['parity', { major: 3, substatus: 0o02, residue: 2 }, 'A\nB\n'],
  ['attention', { ...OUT_OF_PAPER, residue: 2 }, 'A\nB\n'],
  ['inoperative', { major: 2, substatus: 0o10, residue: 4 }, ''],
])("the fault %s gives the printer's own status", (kind, status, expected) => {
  const { unit, paper } = printer({ faults: [{ target: 'PR1', kind }] });
  expect(unit.connect(plain(...'ABCD'))).toMatchObject(status);
  expect(paper()).toBe(expected);
});
