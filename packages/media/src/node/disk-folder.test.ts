import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { temporaryFolder } from '../../../../test/support/folders.ts';
import { MediaError } from '../folder.ts';
import { diskFolder } from './disk-folder.ts';

test.each([false, true])('a file is made, written, cut, moved and removed (durable: %s)', (durable) => {
  const dir = temporaryFolder();
  const folder = diskFolder(dir, { durable });
  const file = folder.place('a', 'b', 'one').open('write');
  file.write(Buffer.from('ABCDEF'), 0);
  file.write(Buffer.from('xy'), 2);
  file.truncate(5);
  folder.sync();
  const into = Buffer.alloc(8, '.');
  expect([file.read(into, 1), `${into}`, file.size()]).toEqual([4, 'BxyE....', 5]);
  file.close();

  folder.place('a', 'b', 'one').moveTo(folder.place('c', 'two'));
  folder.place('a').remove();
  folder.sync();
  expect(folder.place().list()).toEqual(['c']);
  expect(readFileSync(join(dir, 'c', 'two'), 'utf8')).toBe('ABxyE');
});

test('opening to write keeps what is there', () => {
  const dir = temporaryFolder();
  writeFileSync(join(dir, 'one'), 'kept');
  diskFolder(dir).place('one').open('write').close();
  expect(readFileSync(join(dir, 'one'), 'utf8')).toBe('kept');
});

test('what is missing has no size and no entries, and looking does not make it', () => {
  const dir = temporaryFolder();
  const place = diskFolder(dir).place('none');
  place.remove();
  expect([place.size(), place.list()]).toEqual([undefined, []]);
  expect(() => place.open('read')).toThrow(new MediaError(`${join(dir, 'none')}: no such file or directory`));
  expect(existsSync(join(dir, 'none'))).toBe(false);
});

test('a folder in the place of a file is called that', () => {
  const dir = temporaryFolder();
  expect(() => diskFolder(dir).outside(dir).open('write')).toThrow(`${dir}: it is a folder, not a file`);
});

test.each(['..', '../x', 'a/b', '/x', '', '.hidden', 'a\0', 'x'.repeat(129)])('%j cannot name a file', (name) => {
  expect(() => diskFolder(temporaryFolder()).place('reels', name)).toThrow(MediaError);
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
