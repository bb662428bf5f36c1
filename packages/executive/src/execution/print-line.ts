// Builds the GEFRC records that hold lines of print.

import { Bcd, escaped, packCodes, recordControl, type Word, type Words } from '@gecos/ge600';

/** Returns a line for the printer's edit mode that prints `codes` literally, and then slews (moves the paper). */
export function printLine(codes: readonly number[], slew = 1): Words {
  return packCodes([...escaped(codes), Bcd.escape, slew], Bcd.ignore);
}

export function controlFor(media: number, words: Words, report = 0): Word {
  return recordControl.pack({ size: words.length, media, report });
}
