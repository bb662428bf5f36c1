// Packed words in base64. A digit is six bits, and so is a character, so a half word is three digits and no bytes are
// needed between them. An odd word ends in half a byte, which is filled and then padded: `A=`.

import { CHARACTERS_PER_WORD, type Words } from './words.ts';

const ALPHABET = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/';
/** Not a Buffer: the panel's page loads this package, and a browser has none. */
const DIGITS = Uint8Array.from(ALPHABET, (digit) => digit.charCodeAt(0));
const ODD_END = 'A=';

export function base64Length(words: number): number {
  return CHARACTERS_PER_WORD * words + (words % 2) * ODD_END.length;
}

/** Gives the position after the last digit. */
export function writeBase64({ halves, length }: Words, bytes: Buffer, start: number): number {
  let at = start;
  for (let index = 0; index < halves.length; index++, at += 3) {
    const half = halves[index];
    bytes[at] = DIGITS[half >> 12];
    bytes[at + 1] = DIGITS[(half >> 6) & 0o77];
    bytes[at + 2] = DIGITS[half & 0o77];
  }
  return length % 2 === 0 ? at : at + bytes.write(ODD_END, at, 'latin1');
}
