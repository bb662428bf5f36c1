// Packed words in base64. A digit is six bits, and so is a character, so a half word is three digits and no bytes are
// needed between them. An odd word ends in half a byte, which is filled and then padded: `A=`.

import { speller } from './spelling.ts';
import { CHARACTERS_PER_WORD, Words } from './words.ts';

const ALPHABET = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/';
const spell = speller(ALPHABET);

/** -1 for what is no digit. The two that URLs have in place of the last two are read as well. */
const VALUES = new Int8Array(128).fill(-1);
for (const digits of [ALPHABET, ALPHABET.replace('+/', '-_')]) {
  for (let value = 0; value < digits.length; value++) VALUES[digits.charCodeAt(value)] = value;
}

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

/** Nothing if the text is not whole words in base64. */
export function readBase64(text: string): Words | undefined {
  const length = Math.floor(text.length / CHARACTERS_PER_WORD);
  if (text.length !== base64Length(length)) return undefined;
  if (length % 2 === 1 && !(VALUES[text.charCodeAt(text.length - 2)] >= 0 && text.endsWith('='))) return undefined;
  const words = new Words(length);
  const { halves } = words;
  for (let half = 0, at = 0; half < halves.length; half++, at += 3) {
    const a = text.charCodeAt(at);
    const b = text.charCodeAt(at + 1);
    const c = text.charCodeAt(at + 2);
    const value = (a | b | c) < VALUES.length ? (VALUES[a] << 12) | (VALUES[b] << 6) | VALUES[c] : -1;
    if (value < 0) return undefined;
    halves[half] = value;
  }
  return words;
}
