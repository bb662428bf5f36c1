// Expressions. The first pass reads one, and gets a function that gives its value once its symbols are defined.

import { MAX_VALUE_BITS } from './limits.ts';
import { Mistake, quoted } from './mistakes.ts';

export type Value = () => bigint;

export interface Scope {
  /** The value of `*`. */
  here(): bigint;
  symbol(name: string): Value;
}

type Operators = Record<string, (left: bigint, right: bigint) => bigint>;

const ALGEBRAIC: Operators = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / (b || 1n),
};

const BOOLEAN: Operators = { '+': (a, b) => a | b, '-': (a, b) => a ^ b, '*': (a, b) => a & b, '/': (a, b) => a & ~b };

/** A symbol with a heading; a symbol or a number; `**`, unless an operand follows and makes it `*` times that; a sign. */
const TOKEN = /[A-Z0-9]?\$[A-Z0-9.]+|[A-Z0-9.]+|\*\*(?![A-Z0-9.($*])|\S/g;
const VALUE_SPAN = 1n << BigInt(MAX_VALUE_BITS);

export function constant(value: bigint | number): Value {
  const fixed = BigInt(value);
  return () => fixed;
}

export function algebraic(text: string, scope: Scope): Value {
  return parse(text, scope, ALGEBRAIC);
}

/** Numbers are octal, and the operators are logical. A complement is taken in `bits` bits. */
export function boolean(text: string, scope: Scope, bits: number): Value {
  const value = parse(text, scope, BOOLEAN);
  return () => {
    const result = value();
    return result < 0n ? BigInt.asUintN(bits, result) : result;
  };
}

export function within(value: bigint, least: number, most: number, what: string): number {
  if (value < least || value > most) throw new Mistake(`${what} is ${value}; it must be from ${least} to ${most}`);
  return Number(value);
}

/** The bits of a field, which takes a value signed or unsigned. */
export function fitted(value: bigint, bits: number, text: string): bigint {
  if (BigInt.asUintN(bits, value) !== value && BigInt.asIntN(bits, value) !== value) {
    throw new Mistake(`${quoted(text)} is ${value}, which does not fit in ${bits} bits; use a smaller value`);
  }
  return BigInt.asUintN(bits, value);
}

function parse(text: string, scope: Scope, operators: Operators): Value {
  const tokens = text.match(TOKEN) ?? [];
  const isBoolean = operators === BOOLEAN;
  let at = 0;

  const malformed = (wanted: string): Mistake => {
    const where = at < tokens.length ? `in place of ${quoted(tokens[at])}` : 'at its end';
    return new Mistake(`${quoted(text)} is not an expression; it needs ${wanted} ${where}`);
  };

  const bounded = (value: bigint): bigint => {
    if (value < VALUE_SPAN && value > -VALUE_SPAN) return value;
    throw new Mistake(`${quoted(text)} needs more than ${MAX_VALUE_BITS} bits; use smaller values`);
  };

  const chain = (signs: [string, string], operand: () => Value): Value => {
    let value = operand();
    while (signs.includes(tokens[at])) {
      const [left, operate, right] = [value, operators[tokens[at++]], operand()];
      value = () => bounded(operate(left(), right()));
    }
    return value;
  };
  const sum = (): Value => chain(['+', '-'], () => chain(['*', '/'], element));

  const element = (): Value => {
    const token = tokens[at] ?? '';
    if (!/^[-+*(]|[A-Z0-9.]$/.test(token) && !(isBoolean && token === '/')) throw malformed('a number or a symbol');
    at++;
    if (token === '**') return constant(0);
    if (token === '*') return constant(scope.here());
    if (token === '(') {
      const inner = sum();
      if (tokens[at] !== ')') throw malformed("')'");
      at++;
      return inner;
    }
    if (token in operators) {
      const operand = element();
      return () => operators[token](token === '/' ? -1n : 0n, operand());
    }
    if (!/^\d+$/.test(token)) return scope.symbol(token);
    if (isBoolean && /[89]/.test(token))
      throw new Mistake(`${quoted(token)} must be octal here; use the digits 0 to 7`);
    return constant(bounded(BigInt(isBoolean ? `0o${token}` : token)));
  };

  if (tokens.length === 0) return constant(0);
  const value = sum();
  if (at < tokens.length) throw malformed('an operator');
  return value;
}
