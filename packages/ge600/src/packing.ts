// Words as bytes: one bit stream, high bit first, so two words take nine bytes. Nine-track tape, the disc and drum
// images and the bus all use it.

import type { Words } from './words.ts';

export const PAIR_BYTES = 9;

export function packedBytes(words: number): number {
  return Math.ceil(4.5 * words);
}

/** The room that packing takes, which is whole pairs. */
export function packingRoom(words: number): number {
  return Math.ceil(words / 2) * PAIR_BYTES;
}

/** `bytes` needs the whole of `packingRoom`. The result is the part of it that is used. */
export function packWords(words: Words, bytes: Uint8Array = Buffer.allocUnsafe(packingRoom(words.length))): Uint8Array {
  return bytes.subarray(0, writePacked(words, bytes, 0));
}

/** Packs the words into `bytes` at `start`, and gives where they end. */
export function writePacked(words: Words, bytes: Uint8Array, start: number): number {
  const from = words.halves;
  for (let half = 0, at = start; half < from.length; half += 4, at += PAIR_BYTES) {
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
  return start + packedBytes(words.length);
}
