import { DRUM_GEOMETRY, discGeometry } from '@gecos/ge600';
import { expect, test } from 'vitest';
import { moveLinkedFile, seekAbsolute, seekInFile, storageEntryPoints } from './seek.ts';

const DISC = discGeometry(4);
const [BACKWARD, FORWARD, NONEXISTENT] = [0o600000000000, 0o500000000000, 0o440000000000];

const fileOn = (geometry, space, ...extents) => ({
  sct: { storage: storageEntryPoints(geometry, 24) },
  space,
  extents: extents.map(([first, count]) => ({ first, count })),
  position: 0,
});

test.each([
  ['disc', DISC, [96, 8, 96, 40]],
  ['drum', DRUM_GEOMETRY, [384 * 32, 5, 60, 64]],
])("EP -6 to EP -15 hold the %s's constants", (_name, geometry, [fence, llink, link, words]) => {
  expect(storageEntryPoints(geometry, 16)).toMatchObject({
    writeAndVerify: 0o330000000000,
    bypassCount: 16,
    seek: 0o340000000002,
    read: 0o250000000000,
    write: 0o310000000000,
    blocksBetweenFences: fence,
    blocksPer: { llink, link },
    wordsPerBlock: words,
  });
});

test.each([
  [DISC, 'link', 0o1660 * 96 + 33, 32768 + 0o77 * 32 + 1],
  [DISC, 'llink', 0o777 * 8 + 7, 2 * 32768 + 0o17 * 2048 + 3 * 32 + 0o37],
  [DISC, 'diagnostic', 0o200, 2048],
  [DRUM_GEOMETRY, 'link', 2 * 60 + 5, 893],
  [DRUM_GEOMETRY, 'llink', 3 * 5 + 4, 19],
  [DRUM_GEOMETRY, 'diagnostic', 2, 767],
])('EP -3 to EP -5 give case %# its seek address', (geometry, space, block, address) => {
  expect(seekAbsolute(geometry, space, block)).toEqual({ address, consecutive: 1 });
});

test.each([
  [DISC, 'link', 960 * 96],
  [discGeometry(1), 'link', 240 * 96],
  [DISC, 'llink', 512 * 8],
  [DISC, 'diagnostic', 2048],
  [DRUM_GEOMETRY, 'link', 192 * 60],
  [DRUM_GEOMETRY, 'llink', 765],
  [DRUM_GEOMETRY, 'diagnostic', 3],
])('the block after the last sets bits 0 and 3 in case %#', (geometry, space, block) => {
  expect(seekAbsolute(geometry, space, block - 1)).toHaveProperty('address');
  expect(seekAbsolute(geometry, space, block)).toEqual({ error: NONEXISTENT });
});

test('EP -1 finds a block through the extents, and its run ends with its extent', () => {
  const file = fileOn(DRUM_GEOMETRY, 'link', [10, 2], [0, 1]);
  expect(seekInFile(file, 50, 500)).toEqual({ address: 768 + 650, consecutive: 70 });
  expect(seekInFile(file, 121, 3)).toEqual({ address: 769, consecutive: 3 });
  expect(seekInFile(file, 180, 1)).toEqual({ error: FORWARD });
  expect(seekInFile(fileOn(DRUM_GEOMETRY, 'link', [192, 1]), 0, 1)).toEqual({ error: NONEXISTENT });
});

test("EP -2 ends a run where a disc's LLINKs go to another track", () => {
  expect(seekInFile(fileOn(DISC, 'llink', [2, 6]), 0, 48)).toEqual({ address: 32768 + 0o20, consecutive: 16 });
});

test('a linked file that is moved too far stops at its end, with the residue and bit 1 or bit 2', () => {
  const file = fileOn(DISC, 'link', [0, 1]);
  const move = (records) => [moveLinkedFile(file, records, 12), file.position];
  expect(move(5)).toEqual([{ residue: 0, error: 0 }, 5]);
  expect(move(9)).toEqual([{ residue: 2, error: FORWARD }, 12]);
  expect(move(-15)).toEqual([{ residue: 3, error: BACKWARD }, 0]);
});
