import { expect, test } from 'vitest';
import { shrink } from './shrink.ts';

const faults = ['A', 'B', 'C', 'D', 'E'].map((target) => ({ target, kind: 'parity', times: 16 }));
const timesOf = (plan, target) => plan.find((it) => it.target === target)?.times ?? 0;

test('a plan shrinks to the faults and the strikes that the failure needs', async () => {
  const shrunk = await shrink(faults, async (plan) => timesOf(plan, 'B') >= 3 && timesOf(plan, 'D') >= 1);
  expect(shrunk).toEqual([
    { target: 'B', kind: 'parity', times: 4 },
    { target: 'D', kind: 'parity', times: 1 },
  ]);
});

test('a fault that is needed only while another is there goes too', async () => {
  const shrunk = await shrink(faults, async (plan) => {
    const [a, b, c, e] = ['A', 'B', 'C', 'E'].map((target) => timesOf(plan, target) > 0);
    return b && c && (e || !a);
  });
  expect(shrunk.map((it) => it.target)).toEqual(['B', 'C']);
});

test('one fault that fails alone is found, though no two do', async () => {
  const shrunk = await shrink(faults, async (plan) => timesOf(plan, 'C') > 0 && plan.length % 4 === 1);
  expect(shrunk.map((it) => it.target)).toEqual(['C']);
});
