// A record as the text and the slew that each kind of print command makes of it.

import { BCD_GLYPHS, PrinterOp, type Words } from '@gecos/ge600';
import { type ByteBuffer, editLine, type Slew } from '@gecos/media';

/** Adds the text of the characters from `from` up to `to` to `line`, and gives the slew that follows it. */
export type Composer = (data: Words, from: number, to: number, line: ByteBuffer) => Slew;

const ASCII_OF_BCD = Uint8Array.from(BCD_GLYPHS, (glyph) => glyph.charCodeAt(0));

const unedited: Composer = (data, from, to, line) => {
  for (let at = from; at < to; at++) line.push(ASCII_OF_BCD[data.character(at)]);
  return 1;
};

const edited: Composer = (data, from, to, line) => editLine(data, from, to, line) ?? 1;

export const COMPOSERS: ReadonlyMap<number, Composer> = new Map([
  [PrinterOp.print, unedited],
  [PrinterOp.printEdited, edited],
]);
