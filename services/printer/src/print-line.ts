// A record as the text and the slew that each kind of print command makes of it.

import { BCD_GLYPHS, Bcd, Control, PrinterOp, type Words } from '@gecos/ge600';
import type { ByteBuffer, Slew } from '@gecos/media';

/** Adds the text of the characters from `from` up to `to` to `line`, and gives the slew that follows it. */
export type Composer = (data: Words, from: number, to: number, line: ByteBuffer) => Slew;

const ASCII_OF_BCD = Uint8Array.from(BCD_GLYPHS, (glyph) => glyph.charCodeAt(0));

const SKIP_COLUMNS = 8;
/** From here up to the escape itself, a control does nothing. */
const FIRST_IDLE_CONTROL = 0o60;

const unedited: Composer = (data, from, to, line) => {
  for (let at = from; at < to; at++) line.push(ASCII_OF_BCD[data.character(at)]);
  return 1;
};

/** An escape that the record cuts short does nothing. */
const edited: Composer = (data, from, to, line) => {
  for (let at = from; at < to; ) {
    const code = data.character(at++);
    if (code !== Bcd.escape) {
      if (code !== Bcd.ignore) line.push(ASCII_OF_BCD[code]);
    } else if (at < to) {
      const control = data.character(at++);
      if (control < Control.firstTab) return slewOf(control);
      if (control < FIRST_IDLE_CONTROL) line.repeat(ASCII_OF_BCD[Bcd.blank], SKIP_COLUMNS * (control & 0o17));
      else if (control === Bcd.escape && at < to) line.push(ASCII_OF_BCD[data.character(at++)]);
    }
  }
  return 1;
};

/** Codes 21 to 37 look for a hole in the format tape. This printer's tape has them all on every line. */
function slewOf(control: number): Slew {
  if (control === Control.topOfPage) return 'top';
  return control < Control.topOfPage ? control : 1;
}

export const COMPOSERS: ReadonlyMap<number, Composer> = new Map([
  [PrinterOp.print, unedited],
  [PrinterOp.printEdited, edited],
]);
