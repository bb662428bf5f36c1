import { type Speed, UsageError } from '@gecos/installation';
import { FASTEST_SPEED, SLOWEST_SPEED } from '@gecos/protocol';

/** Decimal, or octal if written `0o17`. A leading zero alone does not make it octal. */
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

/** `where` ends the complaint, as in ` on a drum`. */
export function parseWhole(name: string, text: string, least: number, most: number, where = ''): number {
  const value = parseNumber(text);
  if (value !== undefined && Number.isInteger(value) && value >= least && value <= most) return value;
  const choices = least === most ? `${least}` : `a whole number from ${least} to ${numberText(most)}`;
  throw new UsageError(`${name} ${text}: use ${choices}${where}`);
}

/** In decimal, and where that differs, also in octal as the manual has it. */
export function numberText(value: number): string {
  return value < 8 ? `${value}` : `${value} (0o${value.toString(8)})`;
}

/** Port 0 is any free one, so `least` is 1 for a port that someone has to know. */
export function parsePort(name: string, text: string, least = 0): number {
  return parseWhole(name, text, least, 65_535);
}

/** A number from 0 up, which may have a fraction. */
export function parseDecimal(name: string, text: string, most: number): number {
  const value = parseNumber(text);
  if (value !== undefined && value <= most) return value;
  throw new UsageError(`${name} ${text}: use a number from 0 to ${most}, such as 0.5`);
}
