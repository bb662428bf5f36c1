import { expect, test } from 'vitest';
import { isDue } from './fault-timing.ts';

/** Which of so many connects, counted from 1, a fault strikes. */
function struck(timing, connects, seed = 7) {
  const plan = { seed, faults: [{ target: 'PR2', kind: 'parity', ...timing }] };
  const hits = [];
  for (let before = 0; before < connects; before++)
    if (isDue(plan.faults[0], [plan.seed, 0], before, hits.length)) hits.push(before + 1);
  return hits;
}

test('a fault with no timing strikes the first connect alone', () => {
  expect(struck({}, 10)).toEqual([1]);
});

test('`after` connects pass, and then `times` in a row are struck', () => {
  expect(struck({ after: 3, times: 2 }, 10)).toEqual([4, 5]);
});

test('a rate strikes about that share, without end unless `times` is given', () => {
  // 2,000 are expected, with a standard deviation of 42.
  expect(Math.abs(struck({ rate: 0.1 }, 20_000).length - 2000)).toBeLessThan(200);
  expect(struck({ rate: 0.1, times: 3 }, 20_000)).toHaveLength(3);
  expect(struck({ rate: 0 }, 1000)).toEqual([]);
  expect(struck({ rate: 1 }, 1000)).toHaveLength(1000);
});

test('the seed alone decides which connects a rate strikes', () => {
  expect(struck({ rate: 0.5 }, 100, 1)).toEqual(struck({ rate: 0.5 }, 100, 1));
  expect(struck({ rate: 0.5 }, 100, 1)).not.toEqual(struck({ rate: 0.5 }, 100, 2));
});
