import { expect, test } from 'vitest';
import { BCD_OF_PUNCH, binaryColumn, marksBinaryCard, PUNCH_OF_BCD, setBinaryColumn, Words } from './index.ts';

/** The rows punched for each code, eight codes to a line. */
const PUNCHES = [
  '0 1 2 3 4 5 6 7',
  '8 9 2-8 3-8 4-8 5-8 6-8 7-8',
  'none 12-1 12-2 12-3 12-4 12-5 12-6 12-7',
  '12-8 12-9 12 12-3-8 12-4-8 12-5-8 12-6-8 12-7-8',
  '11-0 11-1 11-2 11-3 11-4 11-5 11-6 11-7',
  '11-8 11-9 11 11-3-8 11-4-8 11-5-8 11-6-8 11-7-8',
  '12-0 0-1 0-2 0-3 0-4 0-5 0-6 0-7',
  '0-8 0-9 0-2-8 0-3-8 0-4-8 0-5-8 0-6-8 0-7-8',
].flatMap((line) => line.split(' '));

const ROW_BITS = { none: 0, 12: 0x800, 11: 0x400 };
const column = (punch) => punch.split('-').reduce((bits, row) => bits | (ROW_BITS[row] ?? 0x200 >> Number(row)), 0);

test('each code has the GE punch, and no other column is a character', () => {
  expect(PUNCH_OF_BCD).toEqual(PUNCHES.map(column));
  expect(PUNCHES.map((punch) => BCD_OF_PUNCH[column(punch)])).toEqual([...PUNCHES.keys()]);
  expect(BCD_OF_PUNCH.filter((code) => code >= 0)).toHaveLength(64);
});

test('rows 7 and 9 mark a binary card, and no character has both', () => {
  expect([0o5005, 0o0005, 0o0004, 0o0001].map(marksBinaryCard)).toEqual([true, true, false, false]);
  expect(PUNCH_OF_BCD.some(marksBinaryCard)).toBe(false);
});

test('a binary card has three columns to a word, and two in its word 27', () => {
  const words = new Words(28);
  setBinaryColumn(words, 1, 0, 0o5005);
  setBinaryColumn(words, 1, 1, 0o1234);
  setBinaryColumn(words, 1, 79, 0o7777);
  expect([words.get(0), words.get(1), words.get(27)]).toEqual([0, 0o500512340000, 0o000077770000]);
  expect(binaryColumn(words, 1, 1)).toBe(0o1234);
});
