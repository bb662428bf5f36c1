import { type Speed, UsageError } from '@gecos/installation';
import { FASTEST_SPEED, SLOWEST_SPEED } from '@gecos/protocol';

/** Parses a decimal number, or an octal one written as `0o17`. A leading zero alone does not make it octal. */
function parseNumber(text: string): number | undefined {
  return /^(0o[0-7]+|\d+|\d*\.\d+)$/i.test(text) && Number.isFinite(Number(text)) ? Number(text) : undefined;
}

export function parseSpeed(text: string): Speed {
  if (text === 'max') return text;
  const speed = parseNumber(text) ?? 0;
  if (speed >= SLOWEST_SPEED && speed <= FASTEST_SPEED) return speed;
  throw new UsageError(
    `--speed ${text}: use max, or a number from ${SLOWEST_SPEED} to ${FASTEST_SPEED}, such as 1 for the pace of 1968`,
  );
}

/** `where` is appended to the error message, as in ` on a drum`. */
export function parseWhole(name: string, text: string, least: number, most: number, where = ''): number {
  const value = parseNumber(text);
  if (value !== undefined && Number.isInteger(value) && value >= least && value <= most) return value;
  const choices = least === most ? `${least}` : `a whole number from ${least} to ${numberText(most)}`;
  throw new UsageError(`${name} ${text}: use ${choices}${where}`);
}

/** Formats a number in decimal and, if it is 8 or more, also in octal as the manual writes it. */
export function numberText(value: number): string {
  return value < 8 ? `${value}` : `${value} (0o${value.toString(8)})`;
}

/** Port 0 means any free port. Pass 1 as `least` if another program has to know the port. */
export function parsePort(name: string, text: string, least = 0): number {
  return parseWhole(name, text, least, 65_535);
}

/** Parses a number from 0 to `most`, which may have a fraction. */
export function parseDecimal(name: string, text: string, most: number): number {
  const value = parseNumber(text);
  if (value !== undefined && value <= most) return value;
  throw new UsageError(`${name} ${text}: use a number from 0 to ${most}, such as 0.5`);
}
