// Text for terminals: a word with the count of characters in its upper half, and then four nine-bit bytes to a word.

import { halves } from './word.ts';
import { Words } from './words.ts';

export const BYTES_PER_WORD = 4;

export function packAscii(bytes: ArrayLike<number>): Words {
  const words = new Words(1 + Math.ceil(bytes.length / BYTES_PER_WORD));
  words.set(0, halves(bytes.length, 0));
  for (let at = 0; at < bytes.length; at++) words.halves[2 + (at >> 1)] |= bytes[at] << (at % 2 === 0 ? 9 : 0);
  return words;
}

/**
 * Returns the bytes of the text whose count word is at `index`, reading `length` words at most. The ninth bit of each
 * byte is dropped.
 */
export function unpackAscii(words: Words, index: number, length: number): Uint8Array {
  const count = Math.max(Math.min(words.upper(index), (length - 1) * BYTES_PER_WORD), 0);
  const start = 2 * (index + 1);
  const bytes = new Uint8Array(count);
  for (let at = 0; at < count; at++) bytes[at] = words.halves[start + (at >> 1)] >> (at % 2 === 0 ? 9 : 0);
  return bytes;
}
