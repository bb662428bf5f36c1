import type { Time } from '../steps.ts';
import type { ScriptStatement } from './statement.ts';

const MICROS_IN: Record<string, number> = { us: 1, µs: 1, μs: 1, ms: 1000, s: 1e6, second: 1e6, seconds: 1e6 };

/** With this limit, machine time stays a safe integer even in a script of nothing but the longest waits. */
const LONGEST_SECONDS = 3600;

/** Reads a number and its unit, with or without a space between them. */
export function readTime(statement: ScriptStatement): Time {
  const [, number, decimals = '', joined] =
    statement.match(/^(\d+(?:\.(\d+))?)([u\u00b5\u03bcm]?s)?$/) ?? statement.failExpecting('a time such as 250 ms');
  const unit = joined ? MICROS_IN[joined] : (statement.choose(MICROS_IN) ?? statement.failExpecting('us, ms or s'));
  const micros = Math.round(Number(number) * unit);
  if (micros > LONGEST_SECONDS * 1e6) statement.failAtLast(`a time is ${LONGEST_SECONDS} s at most`);
  return { micros, precision: unit / 10 ** decimals.length };
}
