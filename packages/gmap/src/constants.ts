// The words of octal, decimal and text constants, as OCT, DEC, BCI, ASCII and literals write them.

import { BYTES_PER_WORD, bci, WORD_BITS, type Word } from '@gecos/ge600';
import { quoteSource, SourceError } from './errors.ts';

const EXPONENT_BITS = 8;
const [LEAST_EXPONENT, MOST_EXPONENT] = [-128, 127];
/** The largest E or B scale. It is far more than a word can hold, and it keeps the BigInt powers small. */
const MAX_SCALE = 999;
const BYTE_BITS = 9;

/** Splits the low bits of a value into `count` words. */
export function wordsOf(bits: bigint, count: number): Word[] {
  return Array.from({ length: count }, (_, index) =>
    Number(BigInt.asUintN(WORD_BITS, bits >> BigInt(WORD_BITS * (count - 1 - index)))),
  );
}

export function octalWord(text: string): Word {
  const [, sign, digits] = /^([-+]?)([0-7]{1,12})$/.exec(text || '0') ?? [];
  if (!digits) throw new SourceError(`${quoteSource(text)} is not an octal word; use 1 to 12 of the digits 0 to 7`);
  return Number(BigInt(`0o${digits}`) | (sign === '-' ? 1n << BigInt(WORD_BITS - 1) : 0n));
}

export function bcdWords(text: string): Word[] {
  return bci(text).toArray();
}

export function asciiWords(text: string): Word[] {
  const count = Math.ceil(text.length / BYTES_PER_WORD);
  let bits = 0n;
  for (const byte of text.padEnd(count * BYTES_PER_WORD))
    bits = (bits << BigInt(BYTE_BITS)) | BigInt(byte.charCodeAt(0));
  return wordsOf(bits, count);
}

const DECIMAL = /^([-+]?)(?=\.?\d)(\d*)(\.\d*)?(?:B([-+]?\d+))?(?:([ED])([-+]?\d+))?(?:B([-+]?\d+))?$/;

/** Parses an integer, a fixed-point number or a float. The result is one word, or two if the exponent letter is D. */
export function decimalWords(text: string): { words: Word[]; isFloat: boolean } {
  const [, sign, whole, fraction, earlyPoint, letter, power = '0', latePoint] = DECIMAL.exec(text || '0') ?? [];
  if (whole === undefined || (earlyPoint && latePoint)) {
    throw new SourceError(`${quoteSource(text)} is not a decimal number; write it as 12, -1.5, 1E3, 1D0 or 35B25`);
  }
  const point = earlyPoint ?? latePoint;
  const count = letter === 'D' ? 2 : 1;
  const bits = count * WORD_BITS;
  const isFloat = point === undefined && Boolean(fraction || letter);
  const unfit = (advice: string): SourceError =>
    new SourceError(`${quoteSource(text)} does not fit in ${bits} bits; ${advice}`);
  if (Math.abs(Number(power)) > MAX_SCALE || Math.abs(Number(point ?? 0)) > MAX_SCALE) throw unfit('check its scale');

  const decimals = fraction?.slice(1) ?? '';
  const tens = Number(power) - decimals.length;
  const digits = BigInt(whole + decimals);
  const ratio: Ratio = {
    isNegative: sign === '-',
    top: digits * 10n ** BigInt(Math.max(tens, 0)),
    bottom: 10n ** BigInt(Math.max(-tens, 0)),
  };

  if (isFloat) {
    const float = floatBits(ratio, bits - EXPONENT_BITS);
    if (float === undefined) throw unfit('a float lies between about 1.5E-39 and 1.7E38 in size');
    return { words: wordsOf(float, count), isFloat };
  }
  const value = scaled(ratio, point === undefined ? 0 : bits - 1 - Number(point));
  // A scaled number may reach the sign, as the mask 1B0 does.
  const fits = BigInt.asIntN(bits, value) === value || (point !== undefined && BigInt.asUintN(bits, value) === value);
  if (!fits) throw unfit(point === undefined ? 'an integer is from -34359738368 to 34359738367' : 'use a larger B');
  return { words: wordsOf(value, count), isFloat };
}

interface Ratio {
  isNegative: boolean;
  top: bigint;
  bottom: bigint;
}

/** Returns the ratio times 2 ** `twos`, rounded to the nearest integer. */
function scaled({ isNegative, top, bottom }: Ratio, twos: number): bigint {
  const [dividend, divisor] = twos < 0 ? [top, bottom << BigInt(-twos)] : [top << BigInt(twos), bottom];
  const size = (2n * dividend + divisor) / (2n * divisor);
  return isNegative ? -size : size;
}

/**
 * Returns a normalised float, using the least exponent at which the mantissa fits, or undefined if it is out of range.
 */
function floatBits(ratio: Ratio, mantissaBits: number): bigint | undefined {
  const pack = (exponent: number, mantissa: bigint): bigint =>
    (BigInt(exponent) << BigInt(mantissaBits)) | BigInt.asUintN(mantissaBits, mantissa);
  if (ratio.top === 0n) return pack(LEAST_EXPONENT, 0n);
  const estimate = ratio.top.toString(2).length - ratio.bottom.toString(2).length;
  for (let exponent = estimate - 1; exponent <= MOST_EXPONENT; exponent++) {
    const mantissa = scaled(ratio, mantissaBits - 1 - exponent);
    if (BigInt.asIntN(mantissaBits, mantissa) !== mantissa) continue;
    // A negative number that did not quite fit at the previous exponent can round to a power of two, which needs one
    // more shift to be normalised.
    const shift = BigInt.asIntN(mantissaBits, 2n * mantissa) === 2n * mantissa ? 1 : 0;
    return exponent - shift < LEAST_EXPONENT ? undefined : pack(exponent - shift, mantissa << BigInt(shift));
  }
  return undefined;
}
