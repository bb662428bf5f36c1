import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { temporaryFolder } from '../../../test/support/folders.ts';
import { diskFolder } from './disk-folder.ts';
import { lockPath } from './lock.ts';

test('a second writer is refused until the first lets go, and nothing is left behind', () => {
  const dir = temporaryFolder();
  const lock = () => lockPath(join(dir, 'a.tap'), 'reel A');
  const unlock = lock();
  expect(lock).toThrow(`reel A: in use by process ${process.pid}`);
  unlock();
  lock()();
  expect(readdirSync(dir)).toEqual([]);
});

test("a killed holder's lock clears at once", async () => {
  const path = join(temporaryFolder(), 'a.tap');
  const script = `const { lockPath } = await import(process.argv[1]);
    lockPath(process.argv[2], 'A');
    console.log('held');
    process.stdin.resume();`;
  const source = new URL('./lock.ts', import.meta.url).href;
  const holder = spawn(process.execPath, ['--import', 'tsx', '--input-type=module', '-e', script, source, path]);
  onTestFinished(() => holder.kill('SIGKILL'));
  await once(holder.stdout, 'data');
  expect(() => lockPath(path, 'A')).toThrow(`in use by process ${holder.pid}`);
  holder.kill('SIGKILL');
  await once(holder, 'exit');
  expect(() => lockPath(path, 'A')).not.toThrow();
});

test.runIf(existsSync('/proc/self/stat'))('a lock of an earlier process with the same id is void', () => {
  const dir = temporaryFolder();
  symlinkSync(`${process.pid} 0 ${hostname()}`, join(dir, '.a.tap.lock'));
  expect(() => lockPath(join(dir, 'a.tap'), 'A')).not.toThrow();
});

test('two names for one file meet at one lock', () => {
  const dir = temporaryFolder();
  writeFileSync(join(dir, 'a.tap'), '');
  symlinkSync('a.tap', join(dir, 'b.tap'));
  diskFolder(dir).place('a.tap').lock();
  expect(() => diskFolder(dir).place('b.tap').lock()).toThrow('b.tap: in use');
});
