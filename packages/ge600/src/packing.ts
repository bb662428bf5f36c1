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

export function packWords(words: Words): Uint8Array {
  const bytes = new Uint8Array(packingRoom(words.length));
  return bytes.subarray(0, writePacked(words, new DataView(bytes.buffer, bytes.byteOffset, bytes.length), 0));
}

/** Packs the words at `start`, where there must be `packingRoom`, and gives where they end. */
export function writePacked({ halves, length }: Words, into: DataView, start: number): number {
  for (let half = 0, at = start, end = 2 * length; half < end; half += 4, at += PAIR_BYTES) {
    const paired = half + 2 < end;
    const a = halves[half];
    const b = halves[half + 1];
    const c = paired ? halves[half + 2] : 0;
    const d = paired ? halves[half + 3] : 0;
    into.setInt32(at, (a << 14) | (b >> 4));
    into.setInt32(at + 4, (b << 28) | (c << 10) | (d >> 8));
    into.setInt8(at + 8, d);
  }
  return start + packedBytes(length);
}
