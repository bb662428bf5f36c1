import { expect, test } from 'vitest';
import { workplace } from '../support/command.ts';

/** One SIMH record of two bytes, which is no accounting block. */
const REEL = Buffer.from([2, 0, 0, 0, 1, 2, 2, 0, 0, 0]);

test.each([
  [['tape', 'whole.tap'], 0, /^$/],
  [['tape', 'cut.tap'], 2, /cut\.tap: damaged at byte/],
  [['accounting', 'whole.tap'], 0, /block 1 is not an accounting block/],
  [['site'], 0, /^$/],
  [['site', '--site', 'bad.yaml'], 2, /bad\.yaml:1/],
])('%j with --quiet only checks its file', async (command, code, message) => {
  const cut = Buffer.concat([REEL, REEL.subarray(0, 5)]);
  const place = workplace({ 'whole.tap': REEL, 'cut.tap': cut, 'bad.yaml': 'coreK: 1' });
  const result = await place.gecos(...command, '--quiet');
  expect(result).toMatchObject({ code, stdout: '', stderr: expect.stringMatching(message) });
});
