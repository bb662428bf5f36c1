import fc from 'fast-check';
import { expect, test } from 'vitest';
import { iontp, iotd, iotp, listAt, MAX_DCWS, MAX_TRANSFER_WORDS, octal, tdcw, walkDcws } from './index.ts';

const limits = { lower: 0o10000, upper: 0o30000 };
const SIZE = limits.upper - limits.lower;

/** `core` is by relative address. A fetch outside the limits fails the test. */
function walk(core, records = 1, start = 0) {
  const fetch = (address) => {
    if (address < limits.lower || address >= limits.upper) throw new Error(`fetched ${address}`);
    return core[address - limits.lower] ?? 0;
  };
  return walkDcws(listAt(limits.lower + start, limits, fetch), records, fetch);
}

test('the four types are 00, 01, 10 and 11 in bits 22-23', () => {
  const dcws = [iotd(0o1234, 14), iotp(0o1234, 4096), tdcw(0o1234), iontp(5)];
  expect(dcws.map((word) => octal(word))).toEqual(['001234000016', '001234010000', '001234020000', '000000030005']);
});

test('a list gathers, skips and jumps, with addresses counted from the lower limit', () => {
  expect(walk({ 0: iotp(0o100, 2), 1: iontp(3), 2: tdcw(0o50), 40: iotd(0o200, 4) })).toEqual({
    lengths: [9],
    words: 9,
    pieces: [
      { type: 1, address: 0o10100, length: 2, next: 0o10001 },
      { type: 3, address: 0o10000, length: 3, next: 0o10002 },
      { type: 0, address: 0o10200, length: 4, next: 0o10051 },
    ],
  });
});

test('a tally of 0 is 4,096 words', () => {
  expect(walk([0o000100000000]).lengths).toEqual([4096]);
});

test('an IOTD ends each record, and the walk ends with the last one asked for', () => {
  const list = walk([iotd(9, 1), iotp(9, 2), iotd(9, 3), iotd(0o777777, 1)], 2);
  expect([list.lengths, list.fault]).toEqual([[1, 5], undefined]);
});

test('data may end at the upper limit, and not a word past it', () => {
  expect(walk([iotd(SIZE - 4, 4)]).fault).toBeUndefined();
  expect(walk([iotd(SIZE - 4, 5)]).fault).toBe('outside-memory');
});

test.each([
  ['two TDCWs in a row', [tdcw(1), tdcw(2), iotd(9, 1)], 0, 'two-tdcws'],
  ['a jump out of memory', [tdcw(SIZE)], 0, 'outside-memory'],
  ['a list that runs off the end', { [SIZE - 1]: iotp(9, 1) }, SIZE - 1, 'outside-memory'],
  ['a list that starts above memory', [], SIZE, 'outside-memory'],
  ['a list that starts below memory', [], -1, 'outside-memory'],
  ['a loop', [iotp(9, 1), tdcw(0)], 0, 'too-long'],
  ['too many words', new Array(17).fill(iontp(4096)), 0, 'too-long'],
])('%s is a fault', (_, core, start, fault) => {
  expect(walk(core, 1, start)).toEqual({ fault, pieces: [], lengths: [], words: 0 });
});

test('a fault keeps the whole records before it, and none of its own', () => {
  const list = walk([iotd(9, 2), iotp(9, 3), iotd(SIZE, 1)], 2);
  expect(list).toMatchObject({ fault: 'outside-memory', lengths: [2], words: 2, pieces: [{ length: 2 }] });
});

test('any words as a list give a walk that ends, within its bounds', () => {
  const word = fc
    .tuple(fc.oneof(fc.nat(12), fc.nat(2 ** 18 - 1)), fc.nat(3), fc.nat(4095))
    .map(([address, type, tally]) => address * 2 ** 18 + type * 4096 + tally);
  const property = fc.property(fc.array(word), fc.integer({ min: 1, max: 64 }), (core, records) => {
    const { pieces, lengths, words, fault } = walk(core, records);
    expect(lengths.length === records).toBe(fault === undefined);
    expect(pieces.reduce((sum, piece) => sum + piece.length, 0)).toBe(words);
    expect(words <= MAX_TRANSFER_WORDS && pieces.length <= MAX_DCWS).toBe(true);
    expect(pieces.filter((it) => it.type !== 3 && it.address + it.length > limits.upper)).toEqual([]);
  });
  fc.assert(property, { seed: 1968, numRuns: 300 });
});
