// The GE-600 character set: 64 six-bit codes, six to a word.

import type { Word } from './word.ts';
import { CHARACTERS_PER_WORD, Words } from './words.ts';

/** The glyph of each code, in order. `^` and `_` stand for the up arrow and the left arrow. */
export const BCD_GLYPHS = '0123456789[#@:>? ABCDEFGHI&.](<\\^JKLMNOPQR-$*);\'+/STUVWXYZ_,%="!';

export const Bcd = {
  blank: 0o20,
  /** `?`: the printer and the typewriter skip this character. */
  ignore: 0o17,
  /** `!`: the next character is a print control. After `!!`, the next character prints literally. */
  escape: 0o77,
} as const;

/** Print controls, which follow an escape. Codes 00 to 17 end the line and advance that many lines. */
export const PrintControl = { topOfPage: 0o20, firstTab: 0o40 } as const;

/** The character set has no tab, so a tab in a user's text becomes blanks up to the next multiple of this column. */
export const TAB_STOP = 8;

export const BLANK_WORD: Word = 0o202020202020;

/** The code of each ASCII byte, or -1 where there is none. Lower case folds to upper. */
export const BCD_OF_ASCII: Int8Array = Int8Array.from({ length: 256 }, (_, byte) =>
  byte < 128 ? BCD_GLYPHS.indexOf(String.fromCharCode(byte).toUpperCase()) : -1,
);

/** Returns the code of a character, or -1 if the character set lacks it. */
export function bcdCode(character: string): number {
  return BCD_OF_ASCII[character.charCodeAt(0)] ?? -1;
}

export function glyphsOf(codes: readonly number[]): string {
  return codes.map((code) => BCD_GLYPHS[code]).join('');
}

/**
 * Returns the codes for a text. A character that the set lacks becomes `#`, so use this only for messages, never for
 * users' data.
 */
export function toBcd(text: string): number[] {
  const codes: number[] = [];
  for (const character of text) {
    const code = bcdCode(character);
    codes.push(code < 0 ? BCD_GLYPHS.indexOf('#') : code);
  }
  return codes;
}

/** Packs codes six to a word, and pads the last word with `fill`. */
export function packCodes(codes: readonly number[], fill: number = Bcd.blank): Words {
  const words = new Words(Math.ceil(codes.length / CHARACTERS_PER_WORD));
  const { halves } = words;
  const codeAt = (at: number): number => (at < codes.length ? codes[at] : fill);
  for (let half = 0, at = 0; half < halves.length; half++, at += 3) {
    halves[half] = (codeAt(at) << 12) | (codeAt(at + 1) << 6) | codeAt(at + 2);
  }
  return words;
}

/** GMAP's `BCI`: packs text into whole words, padded with blanks. */
export function bci(text: string): Words {
  return packCodes(toBcd(text));
}

/** Decodes the characters that start at word `index`. By default it reads to the end of `words`. */
export function bcdText(words: Words, index = 0, characters = (words.length - index) * CHARACTERS_PER_WORD): string {
  let text = '';
  for (let i = 0; i < characters; i++) text += BCD_GLYPHS[words.character(index * CHARACTERS_PER_WORD + i)];
  return text;
}

/** Returns the codes that make a printer or a typewriter show the text literally, `!` and `?` included. */
export function escapedBcd(text: string): number[] {
  return escaped(toBcd(text));
}

/** Escapes each `!` and `?`, so that it prints literally. */
export function escaped(codes: readonly number[]): number[] {
  const result: number[] = [];
  for (const code of codes) {
    if (code === Bcd.escape || code === Bcd.ignore) result.push(Bcd.escape, Bcd.escape);
    result.push(code);
  }
  return result;
}

/** Packs a file code or an abort code, which has two characters, into bits 24-35. */
export function twoCharacterWord(text: string): Word {
  const codes = toBcd(text.padStart(2, '0'));
  return codes[0] * 64 + codes[1];
}

export function twoCharacters(word: Word): string {
  return BCD_GLYPHS[(word >> 6) & 0o77] + BCD_GLYPHS[word & 0o77];
}
