// Words as bytes: one bit stream, high bit first, so two words take nine bytes. Nine-track tape, the disc and drum
// images and the bus all use it.

import { HALF_MASK } from './word.ts';
import { Words } from './words.ts';

const PAIR_BYTES = 9;

export function packedBytes(words: number): number {
  return Math.ceil(4.5 * words);
}

/** The four bits that pad an odd count are no word. Any longer remainder is a last word, filled with zeros. */
export function packedWords(bytes: number): number {
  return Math.ceil((8 * bytes - 4) / 36) || 0;
}

export function packWords(words: Words): Uint8Array {
  const pairs = Math.ceil(words.length / 2);
  const bytes = Buffer.allocUnsafe(pairs * PAIR_BYTES);
  const from = words.halves;
  for (let half = 0, at = 0; half < from.length; half += 4, at += PAIR_BYTES) {
    const paired = half + 2 < from.length;
    const a = from[half];
    const b = from[half + 1];
    const c = paired ? from[half + 2] : 0;
    const d = paired ? from[half + 3] : 0;
    bytes[at] = a >> 10;
    bytes[at + 1] = a >> 2;
    bytes[at + 2] = (a << 6) | (b >> 12);
    bytes[at + 3] = b >> 4;
    bytes[at + 4] = (b << 4) | (c >> 14);
    bytes[at + 5] = c >> 6;
    bytes[at + 6] = (c << 2) | (d >> 16);
    bytes[at + 7] = d >> 8;
    bytes[at + 8] = d;
  }
  return bytes.subarray(0, packedBytes(words.length));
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
