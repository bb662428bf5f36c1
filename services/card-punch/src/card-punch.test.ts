import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { bci, escapedBcd, packCodes, toBcd } from '@gecos/ge600';
import { blankCard, DeckReader } from '@gecos/media';
import { diskFolder } from '@gecos/media/node';
import { DEFAULT_SITE } from '@gecos/site';
import fc from 'fast-check';
import { describe, expect, test, vi } from 'vitest';
import { deviceRig, input, noData, output } from '../../../test/support/device-rig.ts';
import { temporaryFolder } from '../../../test/support/folders.ts';
import { startCardPunch } from './index.ts';

const [BINARY, DECIMAL, EDITED] = [0o11, 0o12, 0o13];
const GLYPHS = '0123456789[#@:>? ABCDEFGHI&.](<\\^JKLMNOPQR-$*);\'+/STUVWXYZ_,%="!';
const READY = { major: 0, substatus: 0 };
const REJECTED = { major: 5, substatus: 0o01, started: false };

const decimal = (...texts) => output(DECIMAL, ...texts.map(bci));
const padded = (columns) => [...columns, ...Array(80 - columns.length).fill(0)];

/** Packs three columns into each word, the first in the high bits. */
const wordsOf = (columns) =>
  Array.from({ length: Math.ceil(columns.length / 3) }, (_, i) =>
    [0, 1, 2].reduce((word, place) => word * 4096 + (columns[3 * i + place] ?? 0), 0),
  );

function punch({ model, faults } = {}) {
  const ours = { type: 'card-punch', channels: [{ channel: 0 }], units: [{ name: 'CP1', model }] };
  const site = {
    subsystems: [
      ...DEFAULT_SITE.subsystems.filter((it) => it.channels[0].channel !== 0 && it.type !== ours.type),
      ours,
    ],
  };
  const dir = temporaryFolder();
  const folder = { ...diskFolder(dir, { durable: true }), sync: vi.fn() };
  const rig = deviceRig(startCardPunch, { site, faults, dir, folder });
  return { rig, folder, unit: rig.unit('CP1'), deck: () => readFileSync(join(dir, 'CP1.deck'), 'utf8') };
}

/** Returns the columns of each punched card, as the card reader would read them. */
function readBack(folder) {
  const file = folder.place('CP1.deck').open('read');
  const cards = [];
  for (const reader = new DeckReader(file, false); !reader.atEnd; ) {
    const card = blankCard();
    expect(reader.takeBatchEnd() || reader.read(card)).toBeUndefined();
    cards.push([...card]);
  }
  file.close();
  return cards;
}

describe('a decimal card', () => {
  test('is in the file when its status returns', () => {
    const { unit, deck } = punch();
    expect(unit.connect(decimal('ONE', '  AND TWO'))).toMatchObject({ ...READY, residue: 0, lengths: [1, 2] });
    expect(deck()).toBe('ONE\n  AND TWO\n');
  });

  test('keeps all 64 characters and all 80 columns, and may be blank', () => {
    const { unit, deck, folder } = punch();
    const full = `${'0'.repeat(79)}!`;
    unit.connect(output(DECIMAL, bci(' '), packCodes([...Array(64).keys()]), bci(full), bci(' '.repeat(84))));
    expect(deck()).toBe(`\n${GLYPHS}\n${full}\n\n`);
    const [first, every, last, blank] = readBack(folder);
    expect([first, blank]).toEqual([padded([]), padded([])]);
    expect(new Set(every).size).toBe(64);
    expect(last).toEqual([...Array(79).fill(0o1000), 0o1006]);
  });

  test('drops data past column 80', () => {
    const { unit, deck } = punch();
    expect(unit.connect(decimal(`${'A'.repeat(80)}${'B'.repeat(40)}`, 'C')).lengths).toEqual([20, 1]);
    expect(deck()).toBe(`${'A'.repeat(80)}\nC\n`);
  });
});

describe('a binary card', () => {
  test('is raw only if a column is not a character, and ends with its record or column 80', () => {
    const { unit, deck } = punch();
    unit.connect(output(BINARY, [0o500500000001], [0o440000000400], Array(28).fill(2 ** 36 - 1), [0]));
    expect(deck()).toBe(`~raw500500000001\nA 1\n~raw${'7777'.repeat(80)}\n\n`);
  });

  test('is read back with the same holes, whatever they are', () => {
    const { rig, folder } = punch();
    const column = fc.oneof(fc.nat(4095), fc.constantFrom(0, 0o4400, 0o1000));
    const card = fc.oneof(...[2, 80].map((maxLength) => fc.array(column, { minLength: 1, maxLength, size: 'max' })));
    let epoch = 1;
    const property = fc.property(fc.array(card, { minLength: 1, maxLength: 64 }), (cards) => {
      rig.unit('CP1', { epoch: ++epoch }).connect(output(BINARY, ...cards.map(wordsOf)));
      expect(readBack(folder)).toEqual(cards.map(padded));
    });
    fc.assert(property, { seed: 1968, numRuns: 50 });
  });
});

describe('an edited card', () => {
  test.each([
    ['an ignore character', ['A', 0o17, 'B'], 'AB'],
    ['double escapes', [0o77, 0o77, 0o77, 0o77, 0o77, 0o17, 0o77, 0o77, 'A'], '!?A'],
    ['a slew of none', ['A', 0o77, 0o00, 'LOST'], 'A'],
    ['a slew of three', ['A', 0o77, 0o03, 'LOST'], 'A'],
    ['only a slew to the top', [0o77, 0o20], ''],
    ['a skip', ['A', 0o77, 0o41, 'B'], `A${' '.repeat(8)}B`],
    ['a skip past column 80', ['A', 0o77, 0o57, 'LOST'], 'A'],
    ['an idle control', ['A', 0o77, 0o60, 'B'], 'AB'],
    ['an escape at its very end', ['ABCDE', 0o77], 'ABCDE'],
  ])('with %s is one card', (_, parts, expected) => {
    const { unit, deck } = punch();
    const codes = parts.flatMap((part) => (typeof part === 'string' ? toBcd(part) : part));
    unit.connect(output(EDITED, packCodes(codes), bci('Z')));
    expect(deck()).toBe(`${expected}\nZ\n`);
  });

  test('punches escaped text as a decimal card punches the same text unescaped, on either model', () => {
    const [slow, fast] = [punch({ model: 'CPZ100' }), punch({ model: 'CPZ201' })];
    const text = fc.string({ unit: fc.constantFrom(...GLYPHS), minLength: 1, maxLength: 90, size: 'max' });
    const texts = fc.sample(text, { seed: 1968, numRuns: 64 });
    for (const it of texts) slow.unit.connect(output(EDITED, packCodes(escapedBcd(it))));
    fast.unit.connect(decimal(...texts));
    const expected = texts.map((it) => `${it.slice(0, 80).trimEnd()}\n`).join('');
    expect([slow.deck(), fast.deck()]).toEqual([expected, expected]);
    expect([slow.unit.at, fast.unit.at]).toEqual([(64 * 60e6) / 100, (64 * 60e6) / 300]);
  });
});

test.each([undefined, 'parity', 'attention'])('the CPZ100 rejects an order for two cards (fault: %s)', (kind) => {
  const { unit, deck } = punch({ model: 'CPZ100', faults: kind && [{ target: 'CP1', kind }] });
  expect(unit.connect(decimal('A', 'B'))).toMatchObject({ ...REJECTED, residue: 2 });
  expect(deck()).toBe('');
});

test.each([
  ['no data', noData, [0o00, 0o40]],
  ['no data and a count', (opcode) => noData(opcode, 12), [0o00, 0o40]],
  ['a record', (opcode) => output(opcode, [1]), [BINARY, DECIMAL, EDITED]],
  ['an empty record', (opcode) => output(opcode, []), []],
  ['room for a record', (opcode) => input(opcode, 14), []],
  ['too few records', (opcode) => ({ ...output(opcode, [1]), count: 2 }), []],
  ['a character', (opcode) => ({ ...noData(opcode), character: 1 }), []],
])('every opcode with %s gives a status', (_, shape, taken) => {
  const { unit } = punch({ model: 'CPZ100' });
  for (let opcode = 0; opcode < 64; opcode++) {
    expect(unit.connect(shape(opcode))).toMatchObject(taken.includes(opcode) ? READY : REJECTED);
  }
});

describe('the deck', () => {
  test('loses a card that was not committed, and gets it once when the connect is repeated', () => {
    const { rig, unit, deck, folder } = punch();
    unit.connect(decimal('A'));
    folder.sync.mockImplementationOnce(() => expect.unreachable('killed'));
    expect(() => unit.connect(decimal('B', 'C'))).toThrow('killed');
    rig.restart();
    unit.act({ do: 'ready' });
    expect(deck()).toBe('A\n');
    for (const _ of [1, 2]) expect(unit.send(unit.last)).toMatchObject(READY);
    expect(deck()).toBe('A\nB\nC\n');
  });

  test('is not a listing: a clear reports no paper, and the next job adds to it', () => {
    const { unit, deck } = punch();
    unit.connect(decimal('A'));
    expect(unit.act({ do: 'clear' })).toStrictEqual({});
    unit.connect(decimal('B'));
    expect(deck()).toBe('A\nB\n');
  });

  test('of an earlier run is set aside', () => {
    const { rig, unit, deck } = punch();
    unit.connect(decimal('OLD'));
    rig.unit('CP1', { epoch: 2 }).connect(decimal('NEW'));
    expect(readFileSync(join(rig.dir, 'earlier', 'CP1.1.deck'), 'utf8') + deck()).toBe('OLD\nNEW\n');
  });

  test('gives a feed failure if someone has shortened it', () => {
    const { rig, unit } = punch();
    unit.connect(decimal('ABC'));
    rig.restart(() => writeFileSync(join(rig.dir, 'CP1.deck'), ''));
    const remark = { cause: expect.stringContaining('CP1.deck: only 0 of the 4 bytes') };
    expect(unit.connect(decimal('D'))).toMatchObject({ major: 2, substatus: 0o10, remark });
  });
});

test.each([
  ['parity', 3, 0o02],
  ['attention', 2, 0o20],
])('after the fault %s, going on from the residue punches each card once', (kind, major, substatus) => {
  const { unit, deck } = punch({ faults: [{ target: 'card-punch', kind }] });
  expect(unit.connect(decimal(...'ABCDE'))).toMatchObject({ major, substatus, residue: 3 });
  unit.act({ do: 'ready' });
  unit.connect(decimal(...'CDE'));
  expect(deck()).toBe('A\nB\nC\nD\nE\n');
});

test('an inoperative punch gives a feed failure, and punches nothing', () => {
  const { unit, deck } = punch({ faults: [{ target: 'CP1', kind: 'inoperative' }] });
  expect(unit.connect(decimal('A'))).toMatchObject({ major: 2, substatus: 0o10, residue: 1 });
  expect(deck()).toBe('');
});
