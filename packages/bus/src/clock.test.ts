import { expect, test } from 'vitest';
import { repeat } from './clock.ts';
import { SimulatedClock } from './simulated-clock.ts';

test('a repeat goes out at once, and its gaps double up to a second', () => {
  const clock = new SimulatedClock();
  const times = [];
  const cancel = repeat(clock, () => times.push(clock.now()));
  clock.advance(4000);
  cancel();
  clock.advance(4000);
  expect(times).toEqual([0, 50, 150, 350, 750, 1550, 2550, 3550]);
});

test('a repeat can be cancelled from inside its own sending', () => {
  const clock = new SimulatedClock();
  let sent = 0;
  const cancel = repeat(clock, () => ++sent === 2 && cancel());
  clock.advance(10_000);
  expect(sent).toBe(2);
});
