import { test } from 'vitest';
import { DECK, expectExampleRun, KILLS } from '../support/example-deck.ts';
import { runInMemory } from '../support/in-memory.ts';

test.each([
  ['undisturbed', []],
  ['with three services killed', KILLS],
])('the example deck runs on a Folder in memory, %s', async (_how, faults) => {
  expectExampleRun(await runInMemory(DECK, faults), faults);
});
