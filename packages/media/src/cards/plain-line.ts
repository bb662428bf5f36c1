// Nearly every line of a deck is up to 80 characters of the set and nothing else. Such a line goes straight to the words
// of a decimal card; the way through its punches would give the same.

import { BCD_CARD_WORDS, BCD_OF_ASCII, Bcd, CARD_COLUMNS } from '@gecos/ge600';

/** Added to every code in the table, so that a unit which has none is 0 there. */
const KNOWN = 0o100;
const CODE_OF_UNIT = new Uint8Array(2 ** 16);
for (const [unit, code] of BCD_OF_ASCII.entries()) if (code >= 0) CODE_OF_UNIT[unit] = KNOWN + code;

/** Three codes make half a word. */
const HALF_OF_KNOWNS = KNOWN * 0o10101;
const BLANK = KNOWN + Bcd.blank;

/** `packPlain` may look at so many units. */
export const PLAIN_REACH = CARD_COLUMNS + 2;

/**
 * Makes a decimal card, at `first` in `halves`, of the characters of the set that start at `from`. Gives where they end,
 * which is past column 80 if the card has no room for them all.
 */
export function packPlain(units: Uint16Array, from: number, halves: Int32Array, first: number): number {
  const end = first + 2 * BCD_CARD_WORDS;
  let half = first;
  let at = from;
  for (; half < end - 1; half++, at += 3) {
    const a = CODE_OF_UNIT[units[at]];
    const b = CODE_OF_UNIT[units[at + 1]];
    const c = CODE_OF_UNIT[units[at + 2]];
    if ((a & b & c & KNOWN) !== 0) {
      halves[half] = (a << 12) + (b << 6) + c - HALF_OF_KNOWNS;
      continue;
    }
    const count = a === 0 ? 0 : b === 0 ? 1 : 2;
    halves[half++] = ((a || BLANK) << 12) + ((count === 2 ? b : BLANK) << 6) + BLANK - HALF_OF_KNOWNS;
    at += count;
    break;
  }
  while (half < end) halves[half++] = Bcd.blank * 0o10101;
  return at;
}
