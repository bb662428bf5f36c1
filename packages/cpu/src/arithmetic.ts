// Multiplication, division, conversion and the special comparisons. Each but GTB reads one operand word.

import { fromSigned, octal, toSigned, WORD_SPAN } from '@gecos/ge600';
import { A, AQ, addLow, indicateRegister, Q } from './double.ts';
import { compare } from './interpreter.ts';
import { type CpuTrap, Half, type InstructionHandler, type Machine, Slot, trap } from './machine.ts';

const MOST_NEGATIVE = -WORD_SPAN / 2;

export const magnitude = (value: bigint): bigint => (value < 0n ? -value : value);

/** Returns the divide check fault. It sets Z if the divisor is zero, and N if the dividend is negative. */
export function divideCheck(machine: Machine, isDividendNegative: boolean, divisor = 0): CpuTrap {
  machine.indicateResult(divisor === 0, isDividendNegative);
  const detail = divisor === 0 ? 'division by zero' : `quotient does not fit, with divisor ${octal(divisor)}`;
  return trap('divide-check', detail);
}

function divide(machine: Machine): void {
  const dividend = toSigned(machine.q);
  const divisor = toSigned(machine.operand);
  if (divisor === 0 || (dividend === MOST_NEGATIVE && divisor === -1)) {
    // Later machines of the line leave the opposite of the dividend's sign in A, and this follows them.
    machine.a = dividend < 0 ? 0 : fromSigned(MOST_NEGATIVE);
    machine.q = Math.abs(dividend);
    throw divideCheck(machine, dividend < 0, machine.operand);
  }
  const remainder = dividend % divisor;
  machine.a = fromSigned(remainder);
  machine.q = fromSigned((dividend - remainder) / divisor);
  indicateRegister(machine, Q);
}

function divideFraction(machine: Machine): void {
  const { aq } = machine;
  const dividend = aq >> 1n;
  const divisor = BigInt(toSigned(machine.operand));
  if (magnitude(dividend) >= magnitude(divisor) << 35n) {
    // A divisor of 0 or -1.0 faults before the dividend is made positive, so AQ keeps its sign.
    machine.aq = (BigInt.asUintN(35, divisor) === 0n ? aq : magnitude(aq)) & ~1n;
    throw divideCheck(machine, aq < 0n, machine.operand);
  }
  machine.a = fromSigned(Number(dividend / divisor));
  machine.q = fromSigned(Number(dividend % divisor));
  indicateRegister(machine, AQ);
}

function multiplyFraction(machine: Machine): void {
  const left = toSigned(machine.a);
  const right = toSigned(machine.operand);
  machine.aq = 2n * BigInt(left) * BigInt(right);
  indicateRegister(machine, AQ);
  if (left === MOST_NEGATIVE && right === MOST_NEGATIVE) machine.overflow();
}

/**
 * BCD never raises a divide check: a zero divisor produces a digit of all ones. If A is negative, the digit comes out
 * in excess-six form, and that multiple of the divisor is added to the dividend instead of subtracted.
 */
function decimalDigit(machine: Machine): void {
  const { a, operand } = machine;
  const isNegative = toSigned(a) < 0;
  const dividend = (a * 8) % WORD_SPAN;
  const multiple = operand === 0 ? 0 : Math.floor(dividend / operand) + (isNegative ? 6 : 0);
  const remainder = (dividend + (isNegative ? multiple : -multiple) * operand) % WORD_SPAN;
  machine.a = remainder;
  machine.q = ((machine.q * 64) % WORD_SPAN) + (operand === 0 ? 0o17 : multiple & 0o17);
  machine.indicateResult(remainder === 0, isNegative);
}

/** GTB: each bit becomes the parity of itself and the bits to its left. */
export const grayToBinary: InstructionHandler = (machine) => {
  let fromLeft = 0;
  for (const slot of A) {
    let half = machine.slots[slot];
    for (let span = 1; span < Half.Bits; span *= 2) half ^= half >> span;
    machine.slots[slot] = half ^ fromLeft;
    fromLeft = half & 1 ? Half.Mask : 0;
  }
  indicateRegister(machine, A);
};

export const ARITHMETIC: Record<string, InstructionHandler> = {
  ADL: addLow,
  MPY(machine) {
    machine.aq = BigInt(toSigned(machine.q)) * BigInt(toSigned(machine.operand));
    indicateRegister(machine, AQ);
  },
  MPF: multiplyFraction,
  DIV: divide,
  DVF: divideFraction,
  BCD: decimalDigit,
  CWL(machine) {
    const { slots } = machine;
    const a = toSigned(machine.a);
    const q = toSigned(machine.q);
    const value = toSigned(machine.operand);
    compare(machine, slots[Slot.QU], slots[Slot.QL] - machine.lower, machine.upper);
    machine.indicateResult(Math.min(a, q) <= value && value <= Math.max(a, q), q < value);
  },
  CMG(machine) {
    const difference = Math.abs(toSigned(machine.a)) - Math.abs(toSigned(machine.operand));
    machine.indicateResult(difference === 0, difference < 0);
  },
  CMK(machine) {
    const { slots } = machine;
    const upper = (slots[Slot.AU] ^ machine.upper) & ~slots[Slot.QU];
    const lower = (slots[Slot.AL] ^ machine.lower) & ~slots[Slot.QL];
    machine.indicateResult((upper | lower) === 0, upper >= Half.Sign);
  },
};
