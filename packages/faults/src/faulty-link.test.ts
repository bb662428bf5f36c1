import { SimulatedClock } from '@gecos/bus';
import { expect, test } from 'vitest';
import { FaultyLink } from './faulty-link.ts';

/** Sends a letter each 10 ms, the first of them with the fault, and returns each arrival with its time. */
function arrivals(fault, letters, stopAtMs = 1000) {
  const clock = new SimulatedClock();
  const link = new FaultyLink(clock);
  const heard = [];
  for (const [index, letter] of [...letters].entries()) {
    link.pass(index === 0 ? fault : undefined, () => heard.push(`${letter}${clock.now()}`));
    clock.advance(10);
  }
  clock.after(stopAtMs, () => link.stop());
  clock.advance(2000);
  return heard.join(' ');
}

test.each([
  ['drop', 'abc', 'b10 c20'],
  ['duplicate', 'ab', 'a0 a0 b10'],
  ['delay', 'abc', 'b10 c20 a50'],
  ['reorder', 'abc', 'b10 a10 c20'],
  ['reorder', 'a', 'a50'],
])('%s of the first of %s gives %s', (kind, letters, expected) => {
  expect(arrivals({ kind, ms: 50 }, letters)).toBe(expected);
});

test('a link that is stopped delivers nothing more', () => {
  expect(arrivals({ kind: 'delay', ms: 50 }, 'ab', 0)).toBe('b10');
});
