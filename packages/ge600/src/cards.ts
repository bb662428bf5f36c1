// Punched cards. A column is 12 bits: row 12 is the highest, then rows 11, 0, 1 and so on down to 9.

import { CHARACTERS_PER_WORD, type Words } from './words.ts';

export const CARD_COLUMNS = 80;
/** A decimal card has one character for each column, and four blanks pad its last word. */
export const BCD_CARD_WORDS = 14;
/** A binary card has two characters for each column, and twelve zero bits pad its last word. */
export const BINARY_CARD_WORDS = 27;

const ROWS = [12, 11, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9];

function holes(...rows: number[]): number {
  return rows.reduce((column, row) => column | (0x800 >> ROWS.indexOf(row)), 0);
}

/** The low four bits of a code give the digit rows, and the high two the zone row. */
function punchOf(code: number): number {
  const digit = code & 0o17;
  const zone = code >> 4;
  if (digit === 0) return [holes(0), 0, holes(11, 0), holes(12, 0)][zone];
  const zoneRows = [[], [12], [11], [0]][zone];
  if (digit < 10) return holes(...zoneRows, digit);
  const zoneAlone = digit === 10 && (zone === 1 || zone === 2);
  return zoneAlone ? holes(...zoneRows) : holes(...zoneRows, digit - 8, 8);
}

export const PUNCH_OF_BCD: readonly number[] = Array.from({ length: 64 }, (_, code) => punchOf(code));

/** The BCD code for each of the 4,096 patterns of holes in a column, or -1 for a pattern that is not a character. */
export const BCD_OF_PUNCH: Int8Array = new Int8Array(4096).fill(-1);
for (const [code, punch] of PUNCH_OF_BCD.entries()) BCD_OF_PUNCH[punch] = code;

const BINARY_MARK = holes(7, 9);

/** A mixed read takes a card as binary when rows 7 and 9 of its first column are punched. */
export function marksBinaryCard(firstColumn: number): boolean {
  return (firstColumn & BINARY_MARK) === BINARY_MARK;
}

/** Returns the holes in a column, counted from 0, of the binary card at word `index`. */
export function binaryColumn(words: Words, index: number, column: number): number {
  const position = CHARACTERS_PER_WORD * index + 2 * column;
  return (words.character(position) << 6) | words.character(position + 1);
}

export function setBinaryColumn(words: Words, index: number, column: number, punches: number): void {
  const position = CHARACTERS_PER_WORD * index + 2 * column;
  words.setCharacter(position, punches >> 6);
  words.setCharacter(position + 1, punches & 0o77);
}
