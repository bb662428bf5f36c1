// A record as the text and the slew that each kind of print command makes of it.

import { PrinterOp } from '@gecos/devices';
import { BCD_GLYPHS, CHARACTERS_PER_WORD, type Words } from '@gecos/ge600';
import { type ByteBuffer, editLine, encodeUtf8, type Slew } from '@gecos/media';

/** Adds the text of so many words from `index` on to `line`, and gives the slew that follows it. */
export type Composer = (data: Words, index: number, length: number, line: ByteBuffer) => Slew;

const ASCII_OF_BCD = encodeUtf8(BCD_GLYPHS);

const unedited: Composer = (data, index, length, line) => {
  const end = (index + length) * CHARACTERS_PER_WORD;
  for (let at = index * CHARACTERS_PER_WORD; at < end; at++) line.push(ASCII_OF_BCD[data.character(at)]);
  return 1;
};

const edited: Composer = (data, index, length, line) =>
  editLine(data, index * CHARACTERS_PER_WORD, (index + length) * CHARACTERS_PER_WORD, line) ?? 1;

export const COMPOSERS: ReadonlyMap<number, Composer> = new Map([
  [PrinterOp.print, unedited],
  [PrinterOp.printEdited, edited],
]);
