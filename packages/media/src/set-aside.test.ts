import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { temporaryFolder } from '../../../test/support/folders.ts';
import { diskFolder } from './node/disk-folder.ts';
import { setAside } from './set-aside.ts';

test("each run's file gets a number of its own", () => {
  const dir = temporaryFolder();
  for (const text of ['first', 'second']) {
    writeFileSync(join(dir, 'PR1.txt'), text);
    setAside(diskFolder(dir), 'PR1.txt');
  }
  expect(readdirSync(dir)).toEqual(['earlier']);
  expect(readFileSync(join(dir, 'earlier', 'PR1.1.txt'), 'utf8')).toBe('first');
  expect(readFileSync(join(dir, 'earlier', 'PR1.2.txt'), 'utf8')).toBe('second');
});

test('a missing or empty file is not set aside', () => {
  const dir = temporaryFolder();
  writeFileSync(join(dir, 'PR1.txt'), '');
  setAside(diskFolder(dir), 'PR1.txt');
  setAside(diskFolder(dir), 'PR2.txt');
  expect(readdirSync(dir)).toEqual(['PR1.txt']);
});
