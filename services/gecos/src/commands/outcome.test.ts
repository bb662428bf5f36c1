import { expect, test } from 'vitest';
import { faultLines } from './outcome.ts';

const planned = [{ number: 1, target: 'PR2', kind: 'busy', struck: 0, state: 'armed' }];

test('a run points to its summary for the strikes that it does not list, and names the idle faults of its plan', () => {
  expect(faultLines({ injected: 1, planned }, true)).toEqual([
    'and 1 more strike; see the summary',
    'fault 1, PR2 busy, has not struck',
  ]);
});

test('submit has neither a summary nor a plan to speak of', () => {
  expect(faultLines({ injected: 2, planned }, false)).toEqual(['and 2 more strikes']);
});
