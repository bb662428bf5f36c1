// Converts between words and a tape's frames. Each frame is one byte of the image.

import {
  CHARACTERS_PER_WORD,
  packedBytes,
  packedWords,
  unpackWords,
  WORD_BITS,
  Words,
  writePacked,
} from '@gecos/ge600';

export interface Packing {
  bytes(words: number): number;
  /** Returns the words in a record of this length. A partial last word counts, and is padded with zeros. */
  words(bytes: number): number;
  /** Returns how many characters of a record's last word hold data, or 0 if that word is full. */
  characters(bytes: number): number;
  /** After an odd number of words, this may write up to four more bytes, as if there were one more word. */
  pack(words: Words, into: DataView, start: number): void;
  unpack(bytes: Uint8Array): Words;
}

export const NINE_TRACK: Packing = {
  bytes: packedBytes,
  words: packedWords,
  characters(bytes) {
    const missingBits = Math.max(0, WORD_BITS * packedWords(bytes) - 8 * bytes);
    return (CHARACTERS_PER_WORD - Math.floor(missingBits / 6)) % CHARACTERS_PER_WORD;
  },
  pack: writePacked,
  unpack: unpackWords,
};

/** The parity bit is ignored on reading and left out on writing: the container has its own flag for a bad record. */
export const SEVEN_TRACK: Packing = {
  bytes: (words) => words * CHARACTERS_PER_WORD,
  words: (bytes) => Math.ceil(bytes / CHARACTERS_PER_WORD),
  characters: (bytes) => bytes % CHARACTERS_PER_WORD,
  pack(words, into, start) {
    for (let at = 0; at < SEVEN_TRACK.bytes(words.length); at++) into.setUint8(start + at, words.character(at));
  },
  unpack(bytes) {
    const words = new Words(SEVEN_TRACK.words(bytes.length));
    for (let at = 0; at < bytes.length; at++) words.setCharacter(at, bytes[at] & 0o77);
    return words;
  },
};
