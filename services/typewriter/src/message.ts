// A record as the keys that the typewriter strikes: glyphs, `\n` for a new line and `\t` for a tab.

import { BCD_GLYPHS, Bcd, PrintControl, type Words } from '@gecos/ge600';

/** What two escapes and a third code type. The mark for a blank is a small b, which no other code can give. */
const LITERALS: ReadonlyMap<number, string> = new Map([
  [Bcd.escape, '!'],
  [Bcd.ignore, '?'],
  [Bcd.blank, 'b'],
]);

export interface Message {
  keys: string;
  /** The record goes on with an escape that means nothing, and `keys` stops there. */
  isBadFormat: boolean;
}

/** The characters from `from` up to `to`. An escape that the record cuts short does nothing. */
export function editMessage(data: Words, from: number, to: number): Message {
  let keys = '';
  for (let at = from; at < to; ) {
    const code = data.character(at++);
    if (code !== Bcd.escape) {
      if (code !== Bcd.ignore) keys += BCD_GLYPHS[code];
    } else if (at < to) {
      const control = data.character(at++);
      if (control !== Bcd.escape) keys += control < PrintControl.firstTab ? '\n' : '\t';
      else if (at < to) {
        const literal = LITERALS.get(data.character(at++));
        if (literal === undefined) return { keys, isBadFormat: true };
        keys += literal;
      }
    }
  }
  return { keys, isBadFormat: false };
}
