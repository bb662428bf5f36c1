// Packed words in base64. A digit is six bits, and so is a character, so a half word is three digits and no bytes are
// needed between them. An odd word ends in half a byte, which is filled and then padded: `A=`.

import { speller } from './spelling.ts';
import { CHARACTERS_PER_WORD, type Words } from './words.ts';

const spell = speller('ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/');

/** `A=` */
const ODD_END = { digits: 0x413d, length: 2 };

export function base64Length(words: number): number {
  return CHARACTERS_PER_WORD * words + (words % 2) * ODD_END.length;
}

/** Gives the position after the last digit. */
export function writeBase64(words: Words, into: DataView, start: number): number {
  const { length } = words;
  if (length > 0) spell(words, 0, length, into, start);
  if (length % 2 === 1) into.setUint16(start + CHARACTERS_PER_WORD * length, ODD_END.digits);
  return start + base64Length(length);
}
