import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Words } from '@gecos/ge600';
import { diskFolder } from '@gecos/media';
import { expect, test } from 'vitest';
import { temporaryFolder } from '../../../test/support/folders.ts';
import { RecordFile } from './record-file.ts';

const FIRST = ['{"first":"a long record, with é"}', [1, 0o777777777777, 3]];
const SECOND = ['{"second":2}', [0o123456701234]];
const THIRD = ['{"third":3}', [5, 6]];

/** Commits the records in a process of their own, as it were, and gives what the next one finds. */
function commitAndReopen(dir, ...records) {
  const writer = new RecordFile(diskFolder(dir), 'PR1');
  for (const [json, words] of records) writer.commit({ json, data: Words.of(words) });
  writer.close();
  const reader = new RecordFile(diskFolder(dir), 'PR1');
  reader.close();
  return reader.latest && [reader.latest.json, reader.latest.data.toArray()];
}

test('the last commit is the one found, even over the tail of a longer one', () => {
  const dir = temporaryFolder();
  expect(commitAndReopen(dir)).toBeUndefined();
  for (const record of [FIRST, SECOND, THIRD]) expect(commitAndReopen(dir, record)).toEqual(record);
});

test('a commit torn at any byte leaves the one before it, and the next commit spares that one', () => {
  const dir = temporaryFolder();
  const slot = join(dir, 'devices', 'PR1.record1');
  commitAndReopen(dir, FIRST, SECOND);
  const before = readFileSync(slot);
  const spared = readFileSync(join(dir, 'devices', 'PR1.record0'));
  commitAndReopen(dir, THIRD);
  const after = readFileSync(slot);
  for (let done = 0; done < 64; done++) {
    const torn = Buffer.concat([after.subarray(0, done), before.subarray(done)]);
    if (torn.equals(after)) break;
    writeFileSync(slot, torn);
    expect(commitAndReopen(dir)).toEqual(SECOND);
    expect(commitAndReopen(dir, THIRD)).toEqual(THIRD);
    expect(readFileSync(join(dir, 'devices', 'PR1.record0')).equals(spared)).toBe(true);
  }
});

test('a record of a later format is refused, and the lock is let go', () => {
  const dir = temporaryFolder();
  commitAndReopen(dir, FIRST);
  writeFileSync(join(dir, 'devices', 'PR1.record1'), 'GREC\x02\0\0\0');
  expect(() => commitAndReopen(dir)).toThrow('written in format 2 by a later gecos');
  expect(() => commitAndReopen(dir)).toThrow('written in format 2 by a later gecos');
});
