import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { temporaryFolder } from '../../../../test/support/folders.ts';
import { diskFolder } from './disk-folder.ts';

test("a folder's files are the host's files of the same names", () => {
  const dir = temporaryFolder();
  writeFileSync(join(dir, 'one'), 'kept');
  const folder = diskFolder(dir);
  folder.place('one').moveTo(folder.place('a', 'two'));
  expect([existsSync(join(dir, 'one')), readFileSync(join(dir, 'a', 'two'), 'utf8')]).toEqual([false, 'kept']);
});

test('when the folder of a lock is removed, a write elsewhere names that folder', () => {
  const dir = temporaryFolder();
  const folder = diskFolder(dir);
  const unlock = folder.place('devices', 'MT1').lock();
  rmSync(join(dir, 'devices'), { recursive: true });
  expect(() => folder.place('reels', '00101.tap').open('write')).toThrow(
    `${dir}/reels/00101.tap: ${dir}/devices was removed while in use; start the installation again`,
  );
  unlock();
});
