// A record as the text and the slew that each kind of print command makes of it.

import { PrinterOp } from '@gecos/devices';
import { BCD_GLYPHS, CHARACTERS_PER_WORD, speller, type Words } from '@gecos/ge600';
import { type ByteBuffer, editLine, type Slew } from '@gecos/media';

/** Adds the text of so many words from `index` on to `line`, and gives the slew that follows it. */
export type Composer = (data: Words, index: number, length: number, line: ByteBuffer) => Slew;

const spell = speller(BCD_GLYPHS);

const unedited: Composer = (data, index, length, line) => {
  const at = line.extend(length * CHARACTERS_PER_WORD);
  spell(data, index, length, line.view, at);
  return 1;
};

const edited: Composer = (data, index, length, line) =>
  editLine(data, index * CHARACTERS_PER_WORD, (index + length) * CHARACTERS_PER_WORD, line) ?? 1;

export const COMPOSERS: ReadonlyMap<number, Composer> = new Map([
  [PrinterOp.print, unedited],
  [PrinterOp.printEdited, edited],
]);
