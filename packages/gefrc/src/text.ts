// Converts a record from any medium to a line of characters, for media that hold only text. Frames of paper tape must
// first be made into lines by frame-text.ts.

import {
  Bcd,
  CARD_COLUMNS,
  CHARACTERS_PER_WORD,
  Media,
  octal,
  PrintControl,
  packCodes,
  recordControl,
  toBcd,
  type Word,
  type Words,
} from '@gecos/ge600';

const TAB_COLUMNS = 8;
/** The width of a word shown in octal, such that eight words fill a line of 136 columns. */
const OCTAL_WORD_COLUMNS = 17;

export const LINE_FEED = 0x0a;
export const CARRIAGE_RETURN = 0x0d;

/** Returns the record's characters without trailing blanks, or undefined if the record is not text. */
export function textOf(control: Word, source: Words, at: number): number[] | undefined {
  const size = recordControl.size.get(control);
  const media = recordControl.media.get(control);
  if (media !== Media.bcd && media !== Media.bcdCard && media !== Media.printLine) return undefined;
  const codes = media === Media.printLine ? decodePrintLine(source, at, size).text : charactersOf(source, at, size);
  while (codes.at(-1) === Bcd.blank) codes.pop();
  return codes;
}

/** Returns the record's text or, if it is not text, its words in octal. */
export function textOrOctal(control: Word, source: Words, at: number): number[] {
  const inOctal = (word: Word): string => octal(word).padEnd(OCTAL_WORD_COLUMNS);
  return (
    textOf(control, source, at) ??
    toBcd(source.view(at, recordControl.size.get(control)).toArray().map(inOctal).join('').trimEnd())
  );
}

function charactersOf(source: Words, at: number, size: number): number[] {
  const codes: number[] = [];
  for (let i = 0; i < size * CHARACTERS_PER_WORD; i++) codes.push(source.character(at * CHARACTERS_PER_WORD + i));
  return codes;
}

/**
 * Returns the text and the slew of a line in the printer's edit mode. `words` is its length up to the slew, or 0 if it
 * has none.
 */
export function decodePrintLine(
  source: Words,
  at: number,
  size: number,
): { text: number[]; slew: number; words: number } {
  const codes = charactersOf(source, at, size);
  const text: number[] = [];
  for (let i = 0; i < codes.length; i++) {
    if (codes[i] !== Bcd.escape) {
      if (codes[i] !== Bcd.ignore) text.push(codes[i]);
    } else if (++i < codes.length) {
      const control = codes[i];
      if (control < PrintControl.firstTab)
        return { text, slew: control, words: Math.ceil((i + 1) / CHARACTERS_PER_WORD) };
      if (control === Bcd.escape) text.push(...codes.slice(++i, i + 1));
      else if (control < PrintControl.firstTab + 0o20)
        text.push(...Array(TAB_COLUMNS * (control & 0o17)).fill(Bcd.blank));
    }
  }
  return { text, slew: 1, words: 0 };
}

/** Returns a decimal card that holds up to 80 character codes, padded with blanks. */
export function bcdCardOf(codes: readonly number[]): Words {
  return packCodes([...codes, ...Array(CARD_COLUMNS - codes.length).fill(Bcd.blank)]);
}

/** Splits `items` into chunks. There is always at least one, so that an empty record still makes a card. */
export function chunks<Item>(items: readonly Item[], size: number): Item[][] {
  const count = Math.max(Math.ceil(items.length / size), 1);
  return Array.from({ length: count }, (_, at) => items.slice(at * size, (at + 1) * size));
}
