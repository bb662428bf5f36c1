// Packed words in base64. A digit is six bits, and so is a character, so a half word is written as three digits with no
// bytes between them. An odd word ends in half a byte, which is filled and then padded: `A=`.

import { packedBytes, packingRoom } from './packing.ts';
import { speller } from './spelling.ts';
import { readPacked } from './unpacking.ts';
import { CHARACTERS_PER_WORD, Words } from './words.ts';

const ALPHABET = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/';
const spell = speller(ALPHABET);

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

/** Every text of the process is decoded here, one at a time. The panel's page loads this file, and has no Buffer. */
let decoded: { bytes: Buffer; view: DataView } | undefined;

/** Nothing if the text is not whole words in base64. The two digits that URLs have in place of the last two will do. */
export function readBase64(text: string): Words | undefined {
  const length = Math.floor(text.length / CHARACTERS_PER_WORD);
  if (text.length !== base64Length(length) || (length % 2 === 1 && !text.endsWith('='))) return undefined;
  if (!decoded || packingRoom(length) > decoded.bytes.length) {
    const bytes = Buffer.allocUnsafeSlow(2 * packingRoom(length));
    decoded = { bytes, view: new DataView(bytes.buffer) };
  }
  // Node looks only at a character's low byte, and skips what is then no digit, which leaves too few bytes.
  if (Buffer.byteLength(text) !== text.length) return undefined;
  if (decoded.bytes.write(text, 'base64') !== packedBytes(length)) return undefined;
  const words = new Words(length);
  readPacked(decoded.view, words);
  return words;
}
