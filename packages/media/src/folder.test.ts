// The contract of Folder, which the disk and the memory both keep.

import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { cases } from '../../../test/support/damage.ts';
import { temporaryFolder } from '../../../test/support/folders.ts';
import { InUseError, MediaError } from './folder.ts';
import { memoryFolder } from './memory-folder.ts';
import { diskFolder } from './node/disk-folder.ts';
import { usingFile } from './using-file.ts';

const write = (place, text) => usingFile(place, 'write', (file) => file.write(Buffer.from(text), 0));

function contents(file) {
  const bytes = Buffer.alloc(file.size(), '?');
  file.read(bytes, 0);
  return bytes.toString('latin1');
}

const read = (place) => usingFile(place, 'read', contents);

describe.each([
  ['the disk', () => diskFolder(temporaryFolder())],
  ['the disk, durable', () => diskFolder(temporaryFolder(), { durable: true })],
  ['memory', () => memoryFolder()],
])('a folder in %s', (_, makeFolder) => {
  test('a file is made, written, cut, moved and removed', () => {
    const folder = makeFolder();
    const file = folder.place('a', 'b', 'one').open('write');
    file.write(Buffer.from('ABCDEF'), 0);
    file.write(Buffer.from('xy'), 2);
    file.truncate(5);
    folder.sync();
    const into = Buffer.alloc(8, '.');
    expect([file.read(into, 1), `${into}`, file.size(), file.read(into, 9)]).toEqual([4, 'BxyE....', 5, 0]);
    file.close();

    folder.place('a', 'b', 'one').moveTo(folder.place('c', 'two'));
    folder.place('a').remove();
    folder.sync();
    expect(folder.place().list()).toEqual(['c']);
    expect(read(folder.place('c', 'two'))).toBe('ABxyE');
  });

  test('opening to write keeps what is there, and a file opened to read takes no write', () => {
    const place = makeFolder().place('one');
    write(place, 'kept');
    place.open('write').close();
    expect(() => usingFile(place, 'read', (file) => file.write(Buffer.from('x'), 0))).toThrow(MediaError);
    expect(read(place)).toBe('kept');
  });

  test('what is missing has no size and no entries, and looking does not make it', () => {
    const folder = makeFolder();
    const place = folder.place('none');
    const missing = new MediaError(`${place.label}: no such file or directory`);
    place.remove();
    expect([place.size(), place.stat(), place.list()]).toEqual([undefined, undefined, []]);
    expect(() => place.open('read')).toThrow(missing);
    expect(() => place.moveTo(folder.place('other'))).toThrow(missing);
    expect(folder.place().list()).toEqual([]);
  });

  test('a folder is not taken for a file, nor a file for a folder', () => {
    const folder = makeFolder();
    write(folder.place('a', 'one'), 'x');
    const { label } = folder.place('a');
    expect(() => folder.outside(label).open('write')).toThrow(`${label}: it is a folder, not a file`);
    expect(() => folder.place('a', 'one').list()).toThrow('not a directory');
    expect(() => folder.place('a', 'one', 'two').open('write')).toThrow(MediaError);
  });

  test.each(['..', '../x', 'a/b', '/x', '', '.hidden', 'a\0', 'x'.repeat(129)])('%j cannot name a file', (name) => {
    expect(() => makeFolder().place('reels', name)).toThrow(MediaError);
  });

  test('a folder has a size, lists its names in order, and moves with them', () => {
    const folder = makeFolder();
    for (const name of ['b', 'a', 'C']) write(folder.place('old', name), name);
    expect(folder.place('old').size()).toBeGreaterThan(0);
    folder.place('old').moveTo(folder.place('new'));
    expect([folder.place('old').size(), folder.place('new').list()]).toEqual([undefined, ['C', 'a', 'b']]);
  });

  test('a copy replaces its target, and is a file of its own', () => {
    const folder = makeFolder();
    const [one, two] = [folder.place('one'), folder.place('a', 'two')];
    write(one, 'first');
    write(two, 'something longer');
    one.copyTo(two);
    write(one, 'F');
    expect([read(one), read(two)]).toEqual(['First', 'first']);
  });

  test('an open file outlives its name', () => {
    const place = makeFolder().place('one');
    usingFile(place, 'write', (file) => {
      place.remove();
      file.write(Buffer.from('gone'), 0);
      expect([contents(file), place.size()]).toEqual(['gone', undefined]);
    });
  });

  test('two names of a file have one identity, and its stamp changes when it is replaced', () => {
    const folder = makeFolder();
    const [one, two] = [folder.place('a', 'one'), folder.place('a', 'two')];
    const missing = one.identity();
    write(one, 'x');
    write(two, 'y');
    expect(folder.outside(`${folder.place('a').label}/../a/./one`).identity()).toBe(one.identity());
    expect([missing, two.identity()]).not.toContain(one.identity());
    const before = one.stat();
    expect(one.stat()).toEqual(before);
    two.moveTo(one);
    expect(one.stat().stamp).not.toBe(before.stamp);
  });

  test('a lock has one holder at a time, and is lost with its folder', () => {
    const folder = makeFolder();
    const place = folder.place('devices', 'MT1');
    const unlockFirst = place.lock();
    expect(() => folder.place('devices', 'MT1').lock()).toThrow(InUseError);
    unlockFirst();
    expect(place.isLockedHere()).toBe(false);

    const unlockSecond = place.lock();
    unlockFirst();
    expect([place.isLockedHere(), place.size()]).toEqual([true, undefined]);
    folder.place('devices').remove();
    expect(place.isLockedHere()).toBe(false);
    unlockSecond();
  });
});

test('any writes and cuts leave the same bytes in memory as on the disk', () => {
  const offset = fc.oneof(fc.nat(70_000), fc.constantFrom(16_383, 16_384, 32_768));
  const step = fc.record({ offset, length: fc.option(fc.nat(40_000)) });
  const folders = [diskFolder(temporaryFolder()), memoryFolder()];
  const property = fc.property(fc.array(step), (steps) => {
    const [onDisk, inMemory] = folders.map((folder) => {
      folder.place('one').remove();
      return usingFile(folder.place('one'), 'write', (file) => {
        for (const { offset, length } of steps) {
          if (length === null) file.truncate(offset);
          else file.write(Buffer.alloc(length, `${offset}.`), offset);
        }
        return contents(file);
      });
    });
    return inMemory === onDisk;
  });
  fc.assert(property, cases(100));
});
