// Bytes as words again: the reverse of packing.ts.

import { PAIR_BYTES } from './packing.ts';
import { HALF_MASK } from './word.ts';
import { Words } from './words.ts';

/** The four bits that pad an odd count are no word. Any longer remainder is a last word, filled with zeros. */
export function packedWords(bytes: number): number {
  // No bytes would give -0.
  return Math.ceil((8 * bytes - 4) / 36) || 0;
}

export function unpackWords(bytes: Uint8Array): Words {
  const words = new Words(packedWords(bytes.length));
  const wholePairs = Math.floor(bytes.length / PAIR_BYTES);
  for (let pair = 0; pair < wholePairs; pair++) unpackPair(bytes, pair * PAIR_BYTES, words.halves, 4 * pair);
  if (words.length > 2 * wholePairs) {
    const tail = new Uint8Array(PAIR_BYTES);
    const lastPair = new Words(2);
    tail.set(bytes.subarray(wholePairs * PAIR_BYTES));
    unpackPair(tail, 0, lastPair.halves, 0);
    words.copy(2 * wholePairs, lastPair, 0, words.length - 2 * wholePairs);
  }
  return words;
}

function unpackPair(bytes: Uint8Array, at: number, into: Int32Array, half: number): void {
  into[half] = (bytes[at] << 10) | (bytes[at + 1] << 2) | (bytes[at + 2] >> 6);
  into[half + 1] = ((bytes[at + 2] << 12) | (bytes[at + 3] << 4) | (bytes[at + 4] >> 4)) & HALF_MASK;
  into[half + 2] = ((bytes[at + 4] << 14) | (bytes[at + 5] << 6) | (bytes[at + 6] >> 2)) & HALF_MASK;
  into[half + 3] = ((bytes[at + 6] << 16) | (bytes[at + 7] << 8) | bytes[at + 8]) & HALF_MASK;
}
