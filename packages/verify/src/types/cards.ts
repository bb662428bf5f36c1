// Binary cards, for the rules of the punch and the reader.

import { octal, packCodes, type Words } from '@gecos/ge600';

/** Packs columns three to a word. */
export const binaryCard = (columns: readonly number[]): Words =>
  packCodes(
    columns.flatMap((column) => [column >> 6, column & 0o77]),
    0,
  );

export const rawLine = (columns: readonly number[]): string => `~raw${columns.map((it) => octal(it, 4)).join('')}`;

/** Every column differs, and the first is no character. */
export const FULL_CARD = Array.from({ length: 80 }, (_, index) => 0o7777 - 0o61 * index);

const ROWS = ['12', '11', '0', '1', '2', '3', '4', '5', '6', '7', '8', '9'];

/** The table of punch codes in docs/devices/card-reader.md: the rows of each character, in the order of its code. */
const TABLE = `
  0     1     2     3     4     5     6     7     8     9     2-8   3-8     4-8     5-8     6-8     7-8
  none  12-1  12-2  12-3  12-4  12-5  12-6  12-7  12-8  12-9  12    12-3-8  12-4-8  12-5-8  12-6-8  12-7-8
  11-0  11-1  11-2  11-3  11-4  11-5  11-6  11-7  11-8  11-9  11    11-3-8  11-4-8  11-5-8  11-6-8  11-7-8
  12-0  0-1   0-2   0-3   0-4   0-5   0-6   0-7   0-8   0-9   0-2-8 0-3-8   0-4-8   0-5-8   0-6-8   0-7-8`;

/** The column of each code, with row 12 in the high bit. */
export const PUNCH_CODES = TABLE.trim()
  .split(/\s+/)
  .map((rows) => (rows === 'none' ? 0 : rows.split('-').reduce((sum, row) => sum + (0o4000 >> ROWS.indexOf(row)), 0)));
