import { expect, test } from 'vitest';
import { checkOutputs, expectationOf, widened } from './expectation.ts';

/** Each run is the words of a deck of cards. */
function verdict(runs, found) {
  const [first, ...others] = runs.map((it) => ({ CP1: it.split(' ') }));
  const findings = checkOutputs(others.reduce(widened, expectationOf(first)), { CP1: found.split(' ') });
  return Array.from(findings, ({ message }) => message).join();
}

const TIMED = ['A T1 B T2', 'A T3 B T4'];
const RACED = ['A B X Y C D', 'A B Y X C D'];
const POLLED = ['A WAIT B', 'A WAIT WAIT WAIT B'];

test.each([
  [['A B'], 'A B', /^$/],
  [['A B'], 'B A', /^CP1 has 'B' where 'A' belongs$/],
  [['A B'], 'A', /only 1 of its 2/],
  [TIMED, 'A T8 B T9', /^$/],
  [TIMED, 'A T8 T8 B T9', /5 lines, and every run without faults has 4/],
  [TIMED, 'A T8 B', /3 lines/],
  [TIMED, 'A T8 A T9', /'A' twice/],
  [TIMED, 'B T8 A T9', /'B' where 'A' belongs/],
  [RACED, 'A B Y X C D', /^$/],
  [RACED, 'A B X X C D', /'X' twice/],
  [RACED, 'B A X Y C D', /'B' where 'A'/],
  [RACED, 'A B X Y D C', /'D' where 'C'/],
  [['A X Y Z', 'A Z Y X'], 'A Y Z X', /^$/],
  [POLLED, 'A B', /^$/],
  [POLLED, 'A WAIT B B', /'B' twice/],
])('after %j, the verdict on %s is %s', (runs, found, expected) => {
  expect(verdict(runs, found)).toMatch(expected);
});

test('a medium that only a run with faults has written is a violation', () => {
  const [{ message }] = checkOutputs({}, { 'reel 00102': ['(mark)'] });
  expect(message).toBe("reel 00102 has '(mark)' where nothing belongs");
});
