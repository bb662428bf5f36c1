// Interprets the ignore character and the escapes of an edited record. They mean the same on paper, cards and paper
// tape.

import { BCD_GLYPHS, Bcd, PrintControl, type Words } from '@gecos/ge600';
import type { ByteBuffer } from '../byte-buffer.ts';
import type { Slew } from './listing.ts';

const ASCII_OF_BCD = Uint8Array.from(BCD_GLYPHS, (glyph) => glyph.charCodeAt(0));

const SKIP_COLUMNS = 8;
/** The control codes from this one up to the escape character do nothing. */
const FIRST_IDLE_CONTROL = 0o60;

/**
 * Appends the characters from `from` up to `to` to `line` as ASCII, and returns the slew that ended them, if any. An
 * escape sequence that is cut off by the end of the record does nothing.
 */
export function editLine(data: Words, from: number, to: number, line: ByteBuffer): Slew | undefined {
  for (let at = from; at < to; ) {
    const code = data.character(at++);
    if (code !== Bcd.escape) {
      if (code !== Bcd.ignore) line.push(ASCII_OF_BCD[code]);
    } else if (at < to) {
      const control = data.character(at++);
      if (control < PrintControl.firstTab) return slewOf(control);
      if (control < FIRST_IDLE_CONTROL) line.repeat(ASCII_OF_BCD[Bcd.blank], SKIP_COLUMNS * (control & 0o17));
      else if (control === Bcd.escape && at < to) line.push(ASCII_OF_BCD[data.character(at++)]);
    }
  }
  return undefined;
}

/** Codes 21 to 37 slew to a hole in the format tape. Our tape has every hole on every line, so they slew one line. */
function slewOf(control: number): Slew {
  if (control === PrintControl.topOfPage) return 'top';
  return control < PrintControl.topOfPage ? control : 1;
}
