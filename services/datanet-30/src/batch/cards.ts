// The card for a station's `C` or `B` line. A flawed line still gives one, blank where it could not be understood.

import {
  BCD_CARD_WORDS,
  Bcd,
  BINARY_CARD_WORDS,
  bcdCode,
  CARD_COLUMNS,
  CHARACTERS_PER_WORD,
  Media,
  packCodes,
  setBinaryColumn,
  TAB_STOP,
  Words,
} from '@gecos/ge600';
import { printable } from '@gecos/media';

export interface Card {
  media: number;
  words: Words;
  /** The first thing that is wrong with the line. */
  flaw: string | undefined;
}

export const TOO_LONG = `the line goes past column ${CARD_COLUMNS}; shorten it`;

const DIGITS_PER_COLUMN = 4;
const COLUMN = /^[0-7]{4}$/;

export function decimalCard(text: string): Card {
  const codes: number[] = new Array(CHARACTERS_PER_WORD * BCD_CARD_WORDS).fill(Bcd.blank);
  let flaw: string | undefined;
  let column = 0;
  for (const character of text) {
    if (character === '\t') column += TAB_STOP - (column % TAB_STOP);
    else if (character === ' ') column++;
    else if (column >= CARD_COLUMNS) flaw ??= TOO_LONG;
    else if (bcdCode(character) >= 0) codes[column++] = bcdCode(character);
    else {
      column++;
      flaw ??= `'${printable(character)}' in column ${column} has no punch in the GE-600 character set; replace it`;
    }
  }
  return { media: Media.bcdCard, words: packCodes(codes), flaw };
}

export function binaryCard(text: string): Card {
  const digits = text.trim();
  const words = new Words(BINARY_CARD_WORDS);
  const columns = Math.ceil(digits.length / DIGITS_PER_COLUMN);
  let flaw: string | undefined;
  for (let column = 0; column < Math.min(columns, CARD_COLUMNS); column++) {
    const punches = digits.slice(DIGITS_PER_COLUMN * column, DIGITS_PER_COLUMN * (column + 1));
    if (COLUMN.test(punches)) setBinaryColumn(words, 0, column, Number.parseInt(punches, 8));
    else flaw ??= `an octal digit is missing in column ${column + 1}; give four for each column`;
  }
  if (columns > CARD_COLUMNS) flaw ??= TOO_LONG;
  return { media: Media.binaryCard, words, flaw };
}
