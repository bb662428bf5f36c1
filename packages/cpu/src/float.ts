// Floating point. A mantissa is held as a signed 72-bit integer, like AQ, whatever its length in memory. An exponent is
// checked against its range only when the result is stored.

import { divideCheck, magnitude } from './arithmetic.ts';
import { Half, Indicator, type InstructionHandler, type Machine } from './machine.ts';

interface Float {
  mantissa: bigint;
  exponent: number;
}

interface Precision {
  read(machine: Machine, y: number): Float;
  /** How many low bits of AQ a number in memory lacks, and how many a quotient lacks. */
  spareBits: bigint;
  quotientSpareBits: bigint;
}

const MANTISSA_BITS = 72;
const POINT = 71n;
/** The mantissa 1.0, which is just out of range. */
const ONE = 1n << POINT;
const MIN_EXPONENT = -128;
const MAX_EXPONENT = 127;
/** The bits that follow the exponent in a word's upper half. */
const EXPONENT_SHIFT = 10;

/** These two read and write the signed exponent in bits 0-7 of a word's upper half. */
export const exponentIn = (upper: number): number => (upper << 14) >> 24;
export const exponentField = (exponent: number): number => (exponent & 0o377) << EXPONENT_SHIFT;

/** Wraps an exponent to eight signed bits, as the E register holds it. */
export const wrappedExponent = (exponent: number): number => exponentIn(exponentField(exponent));

/** Returns the leading 28 bits of a mantissa, given the halves of its first word. */
const leadingBits = (upper: number, lower: number): number => ((upper << 22) >> 4) | lower;

const SINGLE: Precision = {
  read: ({ upper, lower }) => ({ mantissa: BigInt(leadingBits(upper, lower)) << 44n, exponent: exponentIn(upper) }),
  spareBits: 44n,
  quotientSpareBits: 36n,
};

const DOUBLE: Precision = {
  read(machine, y) {
    const at = machine.locate(y, 2);
    const { core } = machine;
    const trailing = core[at + 2] * 2 ** Half.Bits + core[at + 3];
    const mantissa = (BigInt(leadingBits(core[at], core[at + 1])) << 44n) | (BigInt(trailing) << 8n);
    return { mantissa, exponent: exponentIn(core[at]) };
  },
  spareBits: 8n,
  quotientSpareBits: 8n,
};

const eaq = (machine: Machine): Float => ({ mantissa: machine.aq, exponent: machine.exponent });
const truncated = (mantissa: bigint, bits: bigint): bigint => (mantissa >> bits) << bits;

/** Shifts a mantissa right if it has overflowed by one bit, and adjusts the exponent. */
function fitted(mantissa: bigint, exponent: number): Float {
  return mantissa >= ONE || mantissa < -ONE
    ? { mantissa: mantissa >> 1n, exponent: exponent + 1 }
    : { mantissa, exponent };
}

function normalised(value: Float): Float {
  const { mantissa, exponent } = value;
  if (mantissa === 0n) return value;
  const places = Number(POINT) - bitLength(mantissa < 0n ? ~mantissa : mantissa);
  return { mantissa: mantissa << BigInt(places), exponent: exponent - places };
}

function bitLength(value: bigint): number {
  const high = value >> 32n;
  return high === 0n ? 32 - Math.clz32(Number(value)) : 32 + bitLength(high);
}

const unnormalised = (value: Float): Float => value;
const negated = ({ mantissa, exponent }: Float): Float => fitted(-mantissa, exponent);
const absolute = (value: Float): Float => (value.mantissa < 0n ? negated(value) : value);

/**
 * Returns the mantissa shifted to match a greater exponent. One that is shifted out of AQ becomes zero, even if
 * negative.
 */
function alignedTo(exponent: number, value: Float): bigint {
  const places = exponent - value.exponent;
  return places >= MANTISSA_BITS ? 0n : value.mantissa >> BigInt(places);
}

function indicateSign(machine: Machine, value: bigint): void {
  machine.indicateResult(value === 0n, value < 0n);
}

function checkExponent(machine: Machine, exponent: number): void {
  if (exponent > MAX_EXPONENT) machine.outOfRange(Indicator.ExponentOverflow, 'exponent overflow');
  if (exponent < MIN_EXPONENT) machine.outOfRange(Indicator.ExponentUnderflow, 'exponent underflow');
}

/** Returns the E register's value for a result: the exponent's low eight bits, or -128 if the result is zero. */
function exponentFor({ mantissa, exponent }: Float): number {
  return mantissa === 0n ? MIN_EXPONENT : wrappedExponent(exponent);
}

function setResult(machine: Machine, result: Float): void {
  machine.aq = result.mantissa;
  machine.exponent = exponentFor(result);
  indicateSign(machine, result.mantissa);
  checkExponent(machine, result.exponent);
}

function sum(machine: Machine, operand: Float): Float {
  const register = eaq(machine);
  const exponent = Math.max(register.exponent, operand.exponent);
  const left = alignedTo(exponent, register);
  const right = alignedTo(exponent, operand);
  const unsignedSum = BigInt.asUintN(MANTISSA_BITS, left) + BigInt.asUintN(MANTISSA_BITS, right);
  machine.indicate(Indicator.Carry, unsignedSum >= 2n * ONE);
  return fitted(left + right, exponent);
}

/** The operand is negated before it is aligned, and negating zero carries. */
function difference(machine: Machine, operand: Float): Float {
  const result = sum(machine, negated(operand));
  if (operand.mantissa === 0n) machine.indicate(Indicator.Carry, true);
  return result;
}

function product(machine: Machine, operand: Float): Float {
  const exact = machine.aq * operand.mantissa;
  return fitted(exact >> POINT, exact === 0n ? MIN_EXPONENT : machine.exponent + operand.exponent);
}

/** Divides magnitudes, after shifting the dividend right until it is the smaller. The result is not normalised. */
function quotient(dividend: Float, divisor: Float, { quotientSpareBits }: Precision): Float {
  if (dividend.mantissa === 0n) return { mantissa: 0n, exponent: MIN_EXPONENT };
  let { mantissa, exponent } = absolute(dividend);
  const by = absolute(divisor);
  for (; mantissa >= by.mantissa; exponent++) mantissa >>= 1n;
  const size = truncated((mantissa << POINT) / by.mantissa, quotientSpareBits);
  const isNegative = dividend.mantissa < 0n !== divisor.mantissa < 0n;
  return { mantissa: isNegative ? -size : size, exponent: exponent - by.exponent };
}

/** Zero divided by anything is zero, even by zero. */
function isDivideCheck(dividend: Float, divisor: bigint): boolean {
  return divisor === 0n && dividend.mantissa !== 0n;
}

function divide(precision: Precision): InstructionHandler {
  return (machine, y) => {
    const dividend = eaq(machine);
    const divisor = precision.read(machine, y);
    if (isDivideCheck(dividend, divisor.mantissa)) {
      machine.aq = absolute(dividend).mantissa;
      throw divideCheck(machine, dividend.mantissa < 0n);
    }
    setResult(machine, quotient(dividend, divisor, precision));
  };
}

/** As a divisor, AQ is rounded away from zero to the operand's length. */
function divideInverted(precision: Precision): InstructionHandler {
  return (machine, y) => {
    const dividend = precision.read(machine, y);
    const { mantissa, exponent } = eaq(machine);
    if (isDivideCheck(dividend, mantissa)) throw divideCheck(machine, dividend.mantissa < 0n);
    const { spareBits } = precision;
    const rounded = mantissa < 0n ? truncated(mantissa, spareBits) : -truncated(-mantissa, spareBits);
    setResult(machine, quotient(dividend, { mantissa: rounded, exponent }, precision));
  };
}

/** Z is set only if the signs are equal too, so FCMG of a number with its negative leaves both Z and N off. */
function comparison(precision: Precision, measure: (mantissa: bigint) => bigint): InstructionHandler {
  return (machine, y) => {
    const register = { mantissa: truncated(machine.aq, precision.spareBits), exponent: machine.exponent };
    const operand = precision.read(machine, y);
    const exponent = Math.max(register.exponent, operand.exponent);
    const left = alignedTo(exponent, register);
    const right = alignedTo(exponent, operand);
    machine.indicateResult(left === right, measure(left) < measure(right));
  };
}

function load(precision: Precision): InstructionHandler {
  return (machine, y) => {
    const { mantissa, exponent } = precision.read(machine, y);
    machine.aq = mantissa;
    machine.exponent = exponent;
    indicateSign(machine, mantissa);
  };
}

function store(machine: Machine, y: number, words: number, { mantissa, exponent }: Float): void {
  const at = machine.locate(y, words);
  const bits = (BigInt(exponent) << 64n) | BigInt.asUintN(64, mantissa >> 8n);
  for (let i = 0; i < 2 * words; i++) {
    machine.core[at + i] = Number(BigInt.asUintN(Half.Bits, bits >> BigInt(Half.Bits * (3 - i))));
  }
}

/** FSTR: a half rounds away from zero, so a number and its negative round alike. EAQ is left as it was. */
function storeRounded(machine: Machine, y: number): void {
  const { mantissa, exponent } = eaq(machine);
  const half = (1n << (SINGLE.spareBits - 1n)) - (mantissa < 0n ? 1n : 0n);
  const result = normalised(fitted(truncated(mantissa + half, SINGLE.spareBits), exponent));
  store(machine, y, 1, { mantissa: result.mantissa, exponent: exponentFor(result) });
  indicateSign(machine, result.mantissa);
  checkExponent(machine, result.exponent);
}

/** FNO: if the overflow indicator is on, AQ is treated as a fixed-point sum that overflowed into its sign. */
function normalise(machine: Machine): void {
  const { mantissa, exponent } = eaq(machine);
  const lost = mantissa < 0n ? 2n * ONE : -2n * ONE;
  const value = fitted(machine.isOn(Indicator.Overflow) ? mantissa + lost : mantissa, exponent);
  machine.indicate(Indicator.Overflow, false);
  setResult(machine, normalised(value));
}

function operation(precision: Precision, combine: typeof sum, finish: typeof normalised): InstructionHandler {
  return (machine, y) => setResult(machine, finish(combine(machine, precision.read(machine, y))));
}

/** The instructions that come in both precisions. */
function family(prefix: string, precision: Precision): Record<string, InstructionHandler> {
  const handlers = {
    FLD: load(precision),
    FAD: operation(precision, sum, normalised),
    UFA: operation(precision, sum, unnormalised),
    FSB: operation(precision, difference, normalised),
    UFS: operation(precision, difference, unnormalised),
    FMP: operation(precision, product, normalised),
    UFM: operation(precision, product, unnormalised),
    FDV: divide(precision),
    FDI: divideInverted(precision),
    FCMP: comparison(precision, (mantissa) => mantissa),
    FCMG: comparison(precision, magnitude),
  };
  return Object.fromEntries(Object.entries(handlers).map(([name, handler]) => [prefix + name, handler]));
}

function setExponent(machine: Machine, exponent: number): void {
  machine.exponent = wrappedExponent(exponent);
  machine.indicateResult(false, false);
  checkExponent(machine, exponent);
}

/** The floating-point instructions whose operand is one word, which the instruction cycle fetches for them. */
export const FLOAT_ON_WORD: Record<string, InstructionHandler> = {
  ...family('', SINGLE),
  FSZN: (machine, y) => indicateSign(machine, SINGLE.read(machine, y).mantissa),
  LDE: (machine) => setExponent(machine, exponentIn(machine.upper)),
  ADE: (machine) => setExponent(machine, machine.exponent + exponentIn(machine.upper)),
};

export const FLOAT: Record<string, InstructionHandler> = {
  ...family('D', DOUBLE),
  FST: (machine, y) => store(machine, y, 1, eaq(machine)),
  DFST: (machine, y) => store(machine, y, 2, eaq(machine)),
  FSTR: storeRounded,
  STE(machine, y) {
    machine.core[machine.locate(y)] = exponentField(machine.exponent);
  },
  FNEG: (machine) => setResult(machine, normalised(negated(eaq(machine)))),
  FNO: normalise,
};
