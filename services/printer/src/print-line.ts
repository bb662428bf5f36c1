// A record as the text and the slew that each kind of print command makes of it.

import { PrinterOp, type Words } from '@gecos/ge600';
import { ASCII_OF_BCD, type ByteBuffer, editLine, type Slew } from '@gecos/media';

/** Adds the text of the characters from `from` up to `to` to `line`, and gives the slew that follows it. */
export type Composer = (data: Words, from: number, to: number, line: ByteBuffer) => Slew;

/** The two ASCII bytes of each two codes, the first in the high byte. */
const ASCII_OF_PAIR = new Uint16Array(64 * 64).map(
  (_, pair) => (ASCII_OF_BCD[pair >> 6] << 8) | ASCII_OF_BCD[pair & 0o77],
);

/** A record is whole words, and a word is three pairs. */
const unedited: Composer = ({ halves }, from, to, line) => {
  let at = line.extend(to - from);
  const { view } = line;
  for (let half = (from / 3) | 0, end = (to / 3) | 0; half < end; half += 2, at += 6) {
    const upper = halves[half];
    const lower = halves[half + 1];
    view.setInt32(at, (ASCII_OF_PAIR[upper >> 6] << 16) | ASCII_OF_PAIR[((upper & 0o77) << 6) | (lower >> 12)]);
    view.setUint16(at + 4, ASCII_OF_PAIR[lower & 0o7777]);
  }
  return 1;
};

const edited: Composer = (data, from, to, line) => editLine(data, from, to, line) ?? 1;

export const COMPOSERS: ReadonlyMap<number, Composer> = new Map([
  [PrinterOp.print, unedited],
  [PrinterOp.printEdited, edited],
]);
