// A record as the text and the slew that each kind of print command makes of it.

import { PrinterOp, type Words } from '@gecos/ge600';
import { ASCII_OF_BCD, type ByteBuffer, editLine, type Slew } from '@gecos/media';

/** Adds the text of the characters from `from` up to `to` to `line`, and gives the slew that follows it. */
export type Composer = (data: Words, from: number, to: number, line: ByteBuffer) => Slew;

/** A record is whole words, and so whole halves of three characters each. */
const unedited: Composer = ({ halves }, from, to, line) => {
  let at = line.extend(to - from);
  const { bytes } = line;
  for (let half = (from / 3) | 0, end = (to / 3) | 0; half < end; half++) {
    const codes = halves[half];
    bytes[at++] = ASCII_OF_BCD[codes >> 12];
    bytes[at++] = ASCII_OF_BCD[(codes >> 6) & 0o77];
    bytes[at++] = ASCII_OF_BCD[codes & 0o77];
  }
  return 1;
};

const edited: Composer = (data, from, to, line) => editLine(data, from, to, line) ?? 1;

export const COMPOSERS: ReadonlyMap<number, Composer> = new Map([
  [PrinterOp.print, unedited],
  [PrinterOp.printEdited, edited],
]);
