// Bytes as words again: the reverse of packing.ts.

import { PAIR_BYTES, packingRoom } from './packing.ts';
import { HALF_MASK } from './word.ts';
import { Words } from './words.ts';

/** The four bits that pad an odd count are no word. Any longer remainder is a last word, filled with zeros. */
export function packedWords(bytes: number): number {
  // No bytes would give -0.
  return Math.ceil((8 * bytes - 4) / 36) || 0;
}

export function unpackWords(bytes: Uint8Array): Words {
  const words = new Words(packedWords(bytes.length));
  const room = packingRoom(words.length);
  const whole = bytes.length >= room ? bytes : new Uint8Array(room);
  if (whole !== bytes) whole.set(bytes);
  readPacked(new DataView(whole.buffer, whole.byteOffset, room), words);
  return words;
}

/** Fills the words from the start of `from`, which must have their `packingRoom`. */
function readPacked(from: DataView, { halves, length }: Words): void {
  for (let half = 0, at = 0, end = 2 * length; half < end; half += 4, at += PAIR_BYTES) {
    const first = from.getInt32(at);
    const second = from.getInt32(at + 4);
    halves[half] = first >>> 14;
    halves[half + 1] = ((first << 4) | (second >>> 28)) & HALF_MASK;
    if (half + 2 === end) return;
    halves[half + 2] = (second >> 10) & HALF_MASK;
    halves[half + 3] = ((second << 8) | from.getUint8(at + 8)) & HALF_MASK;
  }
}
