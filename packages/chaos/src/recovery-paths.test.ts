import { expect, test } from 'vitest';
import { countPaths } from './recovery-paths.ts';

test('a unit that the operator could not ready is not counted as readied', () => {
  const events = [true, false, true].map((isDone) => ({
    event: 'action',
    at: 0,
    unit: 'PR2',
    action: 'ready',
    isDone,
  }));
  expect(countPaths({ events, lines: {}, jobs: [], calls: [], restarts: [] })['operator readied a unit']).toBe(2);
});
