// The GE-600 character set: 64 six-bit codes, six to a word.

import type { Word } from './word.ts';
import { CHARACTERS_PER_WORD, Words } from './words.ts';

/** The glyph of each code, in order. `^` and `_` stand for the up arrow and the left arrow. */
export const BCD_GLYPHS = '0123456789[#@:>? ABCDEFGHI&.](<\\^JKLMNOPQR-$*);\'+/STUVWXYZ_,%="!';

export const Bcd = {
  blank: 0o20,
  /** `?`: the printer and the typewriter drop it. */
  ignore: 0o17,
  /** `!`: the next character is a control. Two of them make the third print as it is. */
  escape: 0o77,
} as const;

/** What may follow an escape. 00 to 17 end the line and advance that many lines. */
export const Control = { topOfPage: 0o20, firstTab: 0o40 } as const;

/** The set has no tab. One in a user's text stands for blanks up to the next multiple of this column. */
export const TAB_STOP = 8;

export const BLANK_WORD: Word = 0o202020202020;

/** The code of each ASCII byte, or -1 where there is none. Lower case folds to upper. */
export const BCD_OF_ASCII: Int8Array = Int8Array.from({ length: 256 }, (_, byte) =>
  byte < 128 ? BCD_GLYPHS.indexOf(String.fromCharCode(byte).toUpperCase()) : -1,
);

/** The code of a character, or -1 if the set lacks it. */
export function bcdCode(character: string): number {
  return BCD_OF_ASCII[character.charCodeAt(0)] ?? -1;
}

export function glyphsOf(codes: readonly number[]): string {
  return codes.map((code) => BCD_GLYPHS[code]).join('');
}

/** Codes for text. A character that the set lacks becomes `#`: this is for messages, never for users' data. */
export function toBcd(text: string): number[] {
  const codes: number[] = [];
  for (const character of text) {
    const code = bcdCode(character);
    codes.push(code < 0 ? BCD_GLYPHS.indexOf('#') : code);
  }
  return codes;
}

/** Codes packed six to a word, the last word made up with `fill`. */
export function packCodes(codes: readonly number[], fill: number = Bcd.blank): Words {
  const words = new Words(Math.ceil(codes.length / CHARACTERS_PER_WORD));
  const { halves } = words;
  const codeAt = (at: number): number => (at < codes.length ? codes[at] : fill);
  for (let half = 0, at = 0; half < halves.length; half++, at += 3) {
    halves[half] = (codeAt(at) << 12) | (codeAt(at + 1) << 6) | codeAt(at + 2);
  }
  return words;
}

/** GMAP's `BCI`: text in whole words, made up with blanks. */
export function bci(text: string): Words {
  return packCodes(toBcd(text));
}

/** The text of the characters that start at word `index`; by default, of all the rest. */
export function bcdText(words: Words, index = 0, characters = (words.length - index) * CHARACTERS_PER_WORD): string {
  let text = '';
  for (let i = 0; i < characters; i++) text += BCD_GLYPHS[words.character(index * CHARACTERS_PER_WORD + i)];
  return text;
}

/** Codes that make a printer or a typewriter show the text as it is, `!` and `?` included. */
export function escapedBcd(text: string): number[] {
  return escaped(toBcd(text));
}

/** Codes with `!` and `?` made to print as themselves. */
export function escaped(codes: readonly number[]): number[] {
  const result: number[] = [];
  for (const code of codes) {
    if (code === Bcd.escape || code === Bcd.ignore) result.push(Bcd.escape, Bcd.escape);
    result.push(code);
  }
  return result;
}

/** A file code or an abort code: two characters, in bits 24-35. */
export function twoCharacterWord(text: string): Word {
  const codes = toBcd(text.padStart(2, '0'));
  return codes[0] * 64 + codes[1];
}

export function twoCharacters(word: Word): string {
  return BCD_GLYPHS[(word >> 6) & 0o77] + BCD_GLYPHS[word & 0o77];
}
