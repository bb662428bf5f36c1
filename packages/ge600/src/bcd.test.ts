import { expect, test } from 'vitest';
import {
  BCD_GLYPHS,
  BCD_OF_ASCII,
  bcdText,
  bci,
  escapedBcd,
  packCodes,
  toBcd,
  twoCharacters,
  twoCharacterWord,
} from './index.ts';

/** The GE-600 set, eight codes to a row. */
const GLYPHS = ['01234567', '89[#@:>?', ' ABCDEFG', 'HI&.](<\\', '^JKLMNOP', "QR-$*);'", '+/STUVWX', 'YZ_,%="!'].join(
  '',
);

test('the 64 codes have the glyphs of the GE-600 set, in both directions', () => {
  expect(BCD_GLYPHS).toBe(GLYPHS);
  expect(toBcd(GLYPHS)).toEqual(Array.from({ length: 64 }, (_, code) => code));
});

test('lower case folds to upper, and no other byte has a code', () => {
  expect(toBcd('az')).toEqual([0o21, 0o71]);
  expect(BCD_OF_ASCII.filter((code) => code >= 0)).toHaveLength(64 + 26);
  expect([...'{}|`~\t\x7f\xe9'].map((it) => BCD_OF_ASCII[it.charCodeAt(0)])).toEqual(new Array(8).fill(-1));
});

test('a message shows # for each character that the set lacks', () => {
  expect(toBcd('{\u00e9\u{1f4be}')).toEqual([0o13, 0o13, 0o13]);
});

test('text is packed six to a word and made up with blanks', () => {
  expect(bci('***EOF').toArray()).toEqual([0o545454254626]);
  expect(bci(' EOR').toArray()).toEqual([0o202546512020]);
  expect(packCodes([1], 0o17).toArray()).toEqual([0o011717171717]);
  expect(bcdText(bci('FIRST SECOND THIRD'), 1, 8)).toBe('SECOND T');
  expect(bcdText(bci('FIRST LAST'), 1)).toBe('LAST  ');
});

test('! and ? are escaped so that they print as they are', () => {
  expect(escapedBcd('A!?')).toEqual([0o21, 0o77, 0o77, 0o77, 0o77, 0o77, 0o17]);
});

test('a file code is two characters in bits 24-35', () => {
  expect(twoCharacterWord('T*')).toBe(0o6354);
  expect(twoCharacterWord('5')).toBe(0o0005);
  expect(twoCharacters(0o777777774204)).toBe('K4');
});
