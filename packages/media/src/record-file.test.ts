import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Words } from '@gecos/ge600';
import { expect, test } from 'vitest';
import { temporaryFolder } from '../../../test/support/folders.ts';
import { diskFolder } from './node/disk-folder.ts';
import { RecordFile } from './record-file.ts';

const FIRST = ['{"first":"a long record, with é"}', [1, 0o777777777777, 3]];
const SECOND = ['{"second":2}', [0o123456701234]];
const THIRD = ['{"third":3}', [5, 6]];

/** Commits the records, closes the files and reopens them as a restart would. Returns the record that is found. */
function commitAndReopen(dir, ...records) {
  const writer = new RecordFile(diskFolder(dir), 'devices', 'PR1');
  for (const [json, words] of records) writer.commit({ json, data: Words.of(words) });
  writer.close();
  const reader = new RecordFile(diskFolder(dir), 'devices', 'PR1');
  reader.close();
  return reader.latest && [reader.latest.json, reader.latest.data.toArray()];
}

test('the last commit is the one found, even over the tail of a longer one', () => {
  const dir = temporaryFolder();
  expect(commitAndReopen(dir)).toBeUndefined();
  for (const record of [FIRST, SECOND, THIRD]) expect(commitAndReopen(dir, record)).toEqual(record);
});

const copiesIn = (dir) => [0, 1].map((copy) => join(dir, 'devices', `PR1.record${copy}`));

test.each([0, 1])('a commit torn at any byte of copy %i leaves the one before it', (torn) => {
  const dir = temporaryFolder();
  const paths = copiesIn(dir);
  commitAndReopen(dir, FIRST, SECOND);
  const before = readFileSync(paths[0]);
  commitAndReopen(dir, THIRD);
  const after = readFileSync(paths[0]);
  for (let done = 0; done < 64; done++) {
    const bytes = Buffer.concat([after.subarray(0, done), before.subarray(done)]);
    if (bytes.equals(after)) break;
    writeFileSync(paths[torn], bytes);
    writeFileSync(paths[1 - torn], before);
    expect(commitAndReopen(dir)).toEqual(SECOND);
  }
});

test.each([0, 1])('after a flip of any bit of copy %i, the last commit is found, and the next repairs it', (copy) => {
  const dir = temporaryFolder();
  const paths = copiesIn(dir);
  commitAndReopen(dir, FIRST, SECOND);
  const good = readFileSync(paths[copy]);
  for (let bit = 0; bit < 8 * 48; bit++) {
    const bytes = Buffer.from(good);
    bytes[bit >> 3] ^= 1 << (bit & 7);
    writeFileSync(paths[copy], bytes);
    expect(commitAndReopen(dir)).toEqual(SECOND);
  }
  rmSync(paths[copy]);
  commitAndReopen(dir, THIRD);
  rmSync(paths[1 - copy]);
  expect(commitAndReopen(dir)).toEqual(THIRD);
});

test.each([0, 1])('a commit begins with copy %i if only the other is good', (bad) => {
  const dir = temporaryFolder();
  commitAndReopen(dir, FIRST);
  writeFileSync(copiesIn(dir)[bad], 'DAMAGED');
  const folder = diskFolder(dir, { durable: true });
  const seen = [];
  folder.sync = () => seen.push(copiesIn(dir).map((path) => readFileSync(path).includes('second')));
  const file = new RecordFile(folder, 'devices', 'PR1');
  file.commit({ json: SECOND[0], data: Words.of(SECOND[1]) });
  file.close();
  expect(seen).toEqual([
    [false, false],
    [bad === 0, bad === 1],
    [true, true],
  ]);
});

test('a record of a later format is refused, and the lock is released', () => {
  const dir = temporaryFolder();
  commitAndReopen(dir, FIRST);
  for (const path of copiesIn(dir)) writeFileSync(path, 'GREC\x03\0\0\0');
  expect(() => commitAndReopen(dir)).toThrow('written in format 3 by a later gecos');
  expect(() => commitAndReopen(dir)).toThrow('written in format 3 by a later gecos');
});
