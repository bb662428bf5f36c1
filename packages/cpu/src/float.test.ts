// Floating point against an exact model, which keeps each mantissa as 72 unsigned bits and shifts a place at a time.

import { instructionWord, OPERATIONS, Words } from '@gecos/ge600';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Cpu } from './index.ts';

const [Z, N, C, O, E, U, MASK] = [0o400000, 0o200000, 0o100000, 0o40000, 0o20000, 0o10000, 0o4000];
const Y = 8;
const SIGN = 1n << 71n;
const ZERO = { m: 0n, e: -128 };

const bits = (value) => BigInt.asUintN(72, value);
const signed = (m) => BigInt.asIntN(72, m);
const abs = (value) => (value < 0n ? -value : value);
const leading = (m, count) => m - (m % (1n << BigInt(72 - count)));
const wrapped = (e) => ((e + 128) & 255) - 128;
const flag = (state, bit, on) => (state.ir = on ? state.ir | bit : state.ir & ~bit);

const unpacked = (y, length) => ({ m: leading(bits(y << 8n), length), e: wrapped(Number(y >> 64n)) });

function store(state, { m, e }, length) {
  const pair = bits(BigInt(e) << 64n) | (m >> 8n);
  state.y = leading(pair, length + 8) + state.y - leading(state.y, length + 8);
}

function indicate(state, zero, negative) {
  flag(state, Z, zero);
  flag(state, N, negative);
}

function judged(state, { m, e }) {
  indicate(state, m === 0n, m >= SIGN);
  state.ir |= (e > 127 ? E : 0) | (e < -128 ? U : 0);
  return m === 0n ? ZERO : { m, e: wrapped(e) };
}

const put = (state, number) => Object.assign(state, judged(state, number));

/** The bit that an overflow displaced comes back as the sign. */
const repaired = ({ m, e }) => ({ m: (m >> 1n) | (~m & SIGN), e: e + 1 });
const fromExact = (value, e) => (signed(value) === value ? { m: bits(value), e } : repaired({ m: bits(value), e }));
const minus = ({ m, e }) => fromExact(-signed(m), e);
const positive = (number) => (number.m >= SIGN ? minus(number) : number);

function normal({ m, e }) {
  return m !== 0n && [0n, 3n].includes(m >> 70n) ? normal({ m: bits(m << 1n), e: e - 1 }) : { m, e };
}

function aligned(...numbers) {
  const top = Math.max(...numbers.map(({ e }) => e));
  const shifted = (m, places) => (places === 0 ? m : shifted((m >> 1n) | (m & SIGN), places - 1));
  return [...numbers.map(({ m, e }) => (top - e > 71 ? 0n : shifted(m, top - e))), top];
}

function add(state, operand) {
  const [left, right, e] = aligned(state, operand);
  flag(state, C, bits(left + right) < left);
  return fromExact(signed(left) + signed(right), e);
}

function subtract(state, operand) {
  const result = add(state, minus(operand));
  if (operand.m === 0n) state.ir |= C;
  return result;
}

function multiply(state, { m, e }) {
  return state.m === 0n || m === 0n ? ZERO : fromExact((signed(state.m) * signed(m)) >> 71n, state.e + e);
}

/** Long division of magnitudes. */
function divide(state, dividend, divisor, isDivisorNegative, length) {
  if (dividend.m === 0n) return put(state, ZERO);
  if (divisor.m === 0n) {
    state.fault = 'divide-check';
    return indicate(state, true, dividend.m >= SIGN);
  }
  let { m: rest, e } = positive(dividend);
  while (rest >= divisor.m) [rest, e] = [rest / 2n, e + 1];
  let m = 0n;
  for (let place = 1; place < length; place++) {
    rest *= 2n;
    if (rest >= divisor.m) [rest, m] = [rest - divisor.m, m | (SIGN >> BigInt(place))];
  }
  return put(state, { m: dividend.m >= SIGN === isDivisorNegative ? m : bits(-m), e: e - divisor.e });
}

function compare(state, operand, length, measure) {
  const [left, right] = aligned({ m: leading(state.m, length), e: state.e }, operand);
  indicate(state, left === right, measure(signed(left)) < measure(signed(right)));
}

function setExponent(state, e) {
  state.e = judged(state, { m: 1n, e }).e;
}

const MODEL = {
  FNEG: (s) => put(s, normal(minus(s))),
  FNO(s) {
    put(s, s.ir & O ? repaired(s) : normal(s));
    flag(s, O, false);
  },
  FSTR(s) {
    const size = leading(abs(signed(s.m)) + (1n << 43n), 28);
    store(s, judged(s, normal(fromExact(s.m >= SIGN ? -size : size, s.e))), 28);
  },
  FSZN: (s) => judged(s, unpacked(s.y, 28)),
  LDE: (s) => setExponent(s, unpacked(s.y, 28).e),
  ADE: (s) => setExponent(s, s.e + unpacked(s.y, 28).e),
};
for (const [prefix, length, quotientLength] of [
  ['', 28, 36],
  ['D', 64, 64],
]) {
  const family = {
    FLD(s, y) {
      judged(s, y);
      Object.assign(s, y);
    },
    FST: (s) => store(s, s, length),
    UFA: (s, y) => put(s, add(s, y)),
    FAD: (s, y) => put(s, normal(add(s, y))),
    UFS: (s, y) => put(s, subtract(s, y)),
    FSB: (s, y) => put(s, normal(subtract(s, y))),
    UFM: (s, y) => put(s, multiply(s, y)),
    FMP: (s, y) => put(s, normal(multiply(s, y))),
    FDV(s, y) {
      divide(s, { ...s }, positive(y), y.m >= SIGN, quotientLength);
      if (s.fault) s.m = positive(s).m;
    },
    FDI(s, y) {
      const m = leading(s.m, length);
      const roundedUp = m === s.m ? m : m + (1n << BigInt(72 - length));
      divide(s, y, s.m >= SIGN ? minus({ m, e: s.e }) : { m: roundedUp, e: s.e }, s.m >= SIGN, quotientLength);
    },
    FCMP: (s, y) => compare(s, y, length, (value) => value),
    FCMG: (s, y) => compare(s, y, length, abs),
  };
  for (const [name, model] of Object.entries(family)) MODEL[prefix + name] = (s) => model(s, unpacked(s.y, length));
}

/** Zero, -1.0, powers of two and their neighbours, and unnormalised numbers of every length. */
const place = fc.oneof(fc.constantFrom(0, 7, 8, 43, 44, 70, 71), fc.nat(71)).map((count) => 1n << BigInt(count));
const unit = fc.constantFrom(-1n, 0n, 1n);
const anyMantissa = fc.bigInt({ min: -SIGN, max: SIGN - 1n });
const mantissa = fc.oneof(
  fc.constantFrom(0n, SIGN, SIGN - 1n, SIGN / 2n, -SIGN / 2n, -1n),
  fc.tuple(unit, place, unit, place).map(([a, high, b, low]) => a * high + b * low),
  fc.tuple(anyMantissa, place).map(([m, by]) => m / by),
  anyMantissa,
);
const exponent = fc.oneof(fc.constantFrom(-128, -127, -1, 0, 1, 126, 127), fc.integer({ min: -128, max: 127 }));
const gap = fc.constantFrom(0, 0, 1, -1, 70, 71, 72, 73, -70, -71, -72, -73);
const states = fc
  .record({
    m: mantissa,
    e: exponent,
    otherM: mantissa,
    otherE: exponent,
    sameSize: fc.constantFrom(0n, 0n, 0n, 0n, 1n, -1n),
    gap: fc.option(gap, { freq: 2 }),
    ir: fc.nat(63),
  })
  .map(({ m, e, otherM, otherE, sameSize, gap, ir }) => ({
    m: bits(m),
    e,
    y: bits(BigInt(gap === null ? otherE : e + gap) << 64n) | (bits(sameSize * m || otherM) >> 8n),
    ir: (ir << 12) | MASK,
  }));

function execute(opcode, { m, e, y, ir }) {
  const split = (value) => [Number(value >> 36n), Number(BigInt.asUintN(36, value))];
  const join = (left, right) => (BigInt(left) << 36n) | BigInt(right);
  const memory = new Words(16);
  memory.set(0, instructionWord.pack({ address: Y, opcode }));
  memory.setAll(Y, split(y));
  const cpu = new Cpu(memory);
  const [a, q] = split(m);
  cpu.registers = { ...cpu.registers, a, q, e: e & 255, indicators: ir };
  const { fault } = cpu.run(0).stop;
  const after = cpu.registers;
  const pair = join(memory.get(Y), memory.get(Y + 1));
  return { m: join(after.a, after.q), e: wrapped(after.e), y: pair, ir: after.indicators, fault };
}

test.each(Object.keys(MODEL))('%s agrees with the model', (mnemonic) => {
  const { opcode } = OPERATIONS.find((operation) => operation.mnemonic === mnemonic);
  const agrees = fc.property(states, (state) => {
    const expected = { ...state };
    MODEL[mnemonic](expected);
    expect(execute(opcode, state)).toEqual(expected);
  });
  fc.assert(agrees, { seed: 635, numRuns: 1500 });
});
