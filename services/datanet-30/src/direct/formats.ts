// The data of direct access, for terminals that speak ASCII and for those that speak BCD.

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

/** Nothing passes that could start an escape sequence or a telnet command. */
export function asciiOutput(data: Words): Uint8Array {
  const bytes = unpackAscii(data, 0, data.length);
  return bytes.every(isHarmless) ? bytes : bytes.filter(isHarmless);
}

/** An ICM must have a word of data, so a lone word of zeros stands for none, as it does in ASCII. */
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
