import fc from 'fast-check';
import { expect, test } from 'vitest';
import { packIcm, readIcm, speaksBcd, TERMINAL_TYPES } from './icm.ts';
import { Words } from './words.ts';

const [six, twelve] = [fc.nat(0o77), fc.nat(0o7777)];
const anyIcm = fc.record({
  station: twelve,
  line: six,
  terminal: six,
  hardware: six,
  operation: six,
  screen: six,
  words: twelve,
  reason: six,
});

test('each field has the characters that the manual gives it, and the last is their exclusive OR', () => {
  const icm = {
    station: 0o2122,
    line: 3,
    terminal: 4,
    hardware: 2,
    operation: 0o35,
    screen: 6,
    words: 0o507,
    reason: 1,
  };
  expect(packIcm(icm)).toEqual([0o212203040235, 0o060507010036]);
});

test('an ICM has one word of data unless it says otherwise', () => {
  expect(packIcm({ operation: 0o06 })).toEqual([0o000000000006, 0o000001000007]);
});

test('any ICM reads back intact, from any place', () => {
  const property = fc.property(anyIcm, (icm) => {
    expect(readIcm(Words.of([1, ...packIcm(icm)]), 1)).toEqual({ ...icm, isIntact: true });
  });
  fc.assert(property, { seed: 30 });
});

test('the checksum shows damage to any one character', () => {
  const property = fc.property(anyIcm, fc.nat(11), fc.integer({ min: 1, max: 0o77 }), (icm, position, bits) => {
    const words = Words.of(packIcm(icm));
    words.setCharacter(position, words.character(position) ^ bits);
    expect(readIcm(words, 0).isIntact).toBe(false);
  });
  fc.assert(property, { seed: 30, numRuns: 500 });
});

test('the 1004 and the GE-115 speak BCD, and no other terminal does', () => {
  const names = Object.keys(TERMINAL_TYPES).filter((name) => speaksBcd(TERMINAL_TYPES[name]));
  expect(names).toEqual(['1004', 'GE-115', 'GE-115-TELPAK']);
});
