import { statSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { temporaryFolder } from '../../../../test/support/folders.ts';
import { checkTracePath } from './trace-path.ts';

test('checking the path of a new trace makes and removes nothing, so it cannot undo the work of another process', () => {
  const dir = temporaryFolder();
  utimesSync(dir, 0, 0);
  checkTracePath(join(dir, 'trace.json'));
  expect(statSync(dir).mtimeMs).toBe(0);
});
