// Converts direct-access data between words and text, for ASCII terminals and for BCD terminals.

import { halves, packCodes, toBcd, unpackAscii, Words } from '@gecos/ge600';
import { Ascii } from '../characters.ts';
import { decodePrintLines } from '../print-lines.ts';

const HARMLESS_CONTROLS: ReadonlySet<number> = new Set([
  Ascii.cr,
  Ascii.lf,
  Ascii.tab,
  Ascii.bell,
  Ascii.backspace,
  Ascii.formFeed,
]);

const isHarmless = (byte: number): boolean => (byte < Ascii.blank ? HARMLESS_CONTROLS.has(byte) : byte < Ascii.delete);

/** Returns the bytes to print, without any that could start an escape sequence or a telnet command. */
export function asciiOutput(data: Words): Uint8Array {
  const bytes = unpackAscii(data, 0, data.length);
  return bytes.every(isHarmless) ? bytes : bytes.filter(isHarmless);
}

/** Returns the text to print. An ICM must have a word of data, so a single word of zeros means no text, as in ASCII. */
export function bcdOutput(data: Words): string {
  const line = data.length === 1 && data.get(0) === 0 ? undefined : decodePrintLines(data).next().value;
  if (!line) return '';
  const { text, slew } = line;
  if (slew === undefined) return text;
  if (slew === 'top') return `${text}\r\n\f`;
  return text + (slew === 0 ? '\r' : '\r\n'.repeat(slew));
}

export function bcdInput(characters: readonly number[]): Words {
  const text = packCodes(toBcd(String.fromCharCode(...characters)));
  return Words.of([halves(characters.length, 0), ...text.toArray()]);
}
