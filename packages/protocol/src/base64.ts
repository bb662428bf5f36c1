// Bytes and words in base64. Words are first packed two to nine bytes, so each digit is one six-bit character.

import { packedBytes, packedWords, packWords, unpackWords, type Words } from '@gecos/ge600';
import { fromByteArray, toByteArray } from 'base64-js';

/** The standard alphabet or that of URLs. The library would read any other character as a zero. */
const BASE64 = /^[A-Za-z0-9+/_-]*={0,2}$/;

export const toBase64 = (bytes: Uint8Array): string => fromByteArray(bytes);

/** Returns undefined unless the text is padded base64. */
export function fromBase64(text: string): Uint8Array | undefined {
  return text.length % 4 === 0 && BASE64.test(text) ? toByteArray(text) : undefined;
}

export const wordsToBase64 = (words: Words): string => toBase64(packWords(words));

/** Returns undefined unless the text is whole words in padded base64. */
export function wordsFromBase64(text: string): Words | undefined {
  const bytes = fromBase64(text);
  return bytes && bytes.length === packedBytes(packedWords(bytes.length)) ? unpackWords(bytes) : undefined;
}

/** The length of the base64 text of so many words. */
export const base64Length = (words: number): number => 4 * Math.ceil(packedBytes(words) / 3);
