// Words as bytes, one for each six-bit character: a line of print, or the digits of base64.

import type { Words } from './words.ts';

/** Writes so many words from `index` on at `at`, six bytes to a word. */
export type Speller = (words: Words, index: number, length: number, into: DataView, at: number) => void;

/** `alphabet` has the ASCII character of each code. A word is three pairs of codes, and a table has every pair. */
export function speller(alphabet: string): Speller {
  let table: Uint16Array | undefined;
  return ({ halves }, index, length, into, start) => {
    table ??= pairsOf(alphabet);
    const pairs = table;
    for (let half = 2 * index, end = 2 * (index + length), at = start; half < end; half += 2, at += 6) {
      const upper = halves[half];
      const lower = halves[half + 1];
      into.setInt32(at, (pairs[upper >> 6] << 16) | pairs[((upper & 0o77) << 6) | (lower >> 12)]);
      into.setUint16(at + 4, pairs[lower & 0o7777]);
    }
  };
}

function pairsOf(alphabet: string): Uint16Array {
  const pairs = new Uint16Array(64 * 64);
  for (let pair = 0; pair < pairs.length; pair++) {
    pairs[pair] = (alphabet.charCodeAt(pair >> 6) << 8) | alphabet.charCodeAt(pair & 0o77);
  }
  return pairs;
}
