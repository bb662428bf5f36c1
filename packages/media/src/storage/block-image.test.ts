import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { crc32 } from 'node:zlib';
import { DRUM_GEOMETRY, discGeometry, Words } from '@gecos/ge600';
import { expect, onTestFinished, test } from 'vitest';
import { temporaryFolder } from '../../../../test/support/folders.ts';
import { diskFolder } from '../node/disk-folder.ts';
import { BlockImage } from './block-image.ts';
import { placeOfImage, prepareImage } from './image-file.ts';

/** Three groups, of blocks of 9 bytes and a checksum. */
const SHAPE = { wordsPerBlock: 2, blocks: 96 };
const signature = (version) => `47424c4b0${version}0000000200000060000000`;
const [HEAD_BYTES, BLOCK_BYTES] = [31, 13];
const DATA = [0x123456789, 0xabcdef012, 0xfffffffff];

function imageFile(hex = undefined) {
  const dir = temporaryFolder();
  const file = { folder: diskFolder(dir), name: 'a.disc', shape: SHAPE };
  const path = join(dir, 'devices', 'a.disc');
  mkdirSync(join(dir, 'devices'));
  if (hex !== undefined) writeFileSync(path, Buffer.from(hex, 'hex'));
  const open = (writes) => {
    const image = new BlockImage(placeOfImage(file), SHAPE);
    onTestFinished(() => image.close());
    expect(image.check(writes)).toBeUndefined();
    return image;
  };
  return { dir, file, path, open };
}

/** Blocks 33 and 34 hold DATA. */
function written() {
  const it = imageFile();
  prepareImage(it.file);
  const image = it.open(0);
  image.write(33, 2, Words.of(DATA), 1);
  return { ...it, image };
}

test('an image is its header, two counts of writes, its map, and blocks with their checksums', () => {
  const bytes = readFileSync(written().path);
  expect(bytes.subarray(0, HEAD_BYTES).toString('hex')).toBe(`${signature(2)}010000000000010000000000a500a5`);
  expect(bytes.length).toBe(HEAD_BYTES + 64 * BLOCK_BYTES);
  for (const [block, hex] of [
    [32, '00'.repeat(9)],
    [33, '123456789abcdef012'],
    [34, 'fffffffff000000000'],
  ]) {
    const stored = bytes.subarray(HEAD_BYTES + block * BLOCK_BYTES);
    expect([stored.toString('hex', 0, 9), stored.readUInt32LE(9)]).toEqual([
      hex,
      crc32(Buffer.from(hex, 'hex'), block),
    ]);
  }
});

test('blocks that were never written read as zeros, and reading does not lengthen the file', () => {
  const { image, path } = written();
  const size = readFileSync(path).length;
  expect(image.read(0, 191).toArray()).toEqual([...Array(66).fill(0), ...DATA, ...Array(122).fill(0)]);
  expect(readFileSync(path).length).toBe(size);
});

test('no flipped bit gives wrong words', () => {
  const { image, path } = written();
  const good = readFileSync(path);
  const expected = image.read(0, 192).toArray();
  let refused = 0;
  for (let at = 0; at < good.length; at++) {
    const bytes = Buffer.from(good);
    bytes[at] ^= 1 << (at % 8);
    writeFileSync(path, bytes);
    try {
      if (image.check(1) === undefined) expect(image.read(0, 192).toArray()).toEqual(expected);
      else refused++;
    } catch (error) {
      expect(error.message).toMatch(/a\.disc: block \d+ (does not match its checksum|is missing)/);
      refused++;
    }
  }
  // The signature, the map's two unwritten groups, and the 32 blocks of the written one.
  expect(refused).toBe(16 + 2 + 32 * BLOCK_BYTES);
});

test.each([
  ['zeroed', (bytes) => bytes.fill(0, HEAD_BYTES + 33 * BLOCK_BYTES, HEAD_BYTES + 34 * BLOCK_BYTES), 'does not match'],
  ['zeroed with the whole map', (bytes) => bytes.fill(0, 28), 'does not match'],
  ['cut off', (bytes) => bytes.subarray(0, HEAD_BYTES + 33 * BLOCK_BYTES + 5), 'is missing'],
  [
    'a copy of the next',
    (bytes) => bytes.copyWithin(HEAD_BYTES + 33 * BLOCK_BYTES, HEAD_BYTES + 34 * BLOCK_BYTES),
    'does not match',
  ],
])('a block that is %s is bad until it is written', (_how, spoil, cause) => {
  const { image, path } = written();
  writeFileSync(path, spoil(readFileSync(path)));
  expect(image.check(1)).toBeUndefined();
  expect(() => image.read(33, 2)).toThrow(`block 33 ${cause}`);
  image.write(33, 1, Words.of([7, 8]), 2);
  expect(image.read(33, 2).toArray()).toEqual([7, 8]);
});

test('no block of a disc or a drum has a checksum of zero when it holds zeros', () => {
  for (const { blocks, wordsPerBlock } of [discGeometry(4), DRUM_GEOMETRY]) {
    const zeros = Buffer.alloc(4.5 * wordsPerBlock);
    expect(Array.from({ length: blocks }, (_, block) => crc32(zeros, block))).not.toContain(0);
  }
});

test('the count of writes may be one ahead of the record, and no other', () => {
  const { image } = written();
  image.write(0, 1, Words.of([1]), 5);
  expect([3, 4, 5, 6].map((writes) => image.check(writes))).toEqual([
    'the image of another unit',
    undefined,
    undefined,
    'an older copy',
  ]);
});

test('at a boot, an older copy is set aside and none of its blocks is believed', () => {
  const { dir, file, path, open } = written();
  const older = readFileSync(path);
  expect(prepareImage(file, { writes: 2 })).toEqual({
    synced: 2,
    writes: 2,
    loss: expect.stringMatching(/older copy; it is now .*earlier.a\.1\.disc$/),
  });
  expect(readFileSync(join(dir, 'earlier', 'a.1.disc'))).toEqual(older);
  expect(() => open(2).read(33, 2)).toThrow('block 33 is missing');
});

test('at a boot, an image from elsewhere is taken, and a missing one is blank', () => {
  const { file, path, open } = written();
  expect(prepareImage(file)).toEqual({ writes: 1, synced: 0 });
  rmSync(path);
  expect(prepareImage(file, { writes: 1 })).toEqual({ writes: 0, synced: 0 });
  expect(open(0).read(33, 2).toArray()).toEqual([0, 0]);
});

test('a header that was cut short is finished', () => {
  const { file, open } = imageFile(signature(2).slice(0, 12));
  prepareImage(file);
  expect(open(0).read(0, 2).toArray()).toEqual([0, 0]);
});

test('an image of format 1 is converted, over the draft of a conversion that was killed', () => {
  const { file, path, open } = imageFile(`${signature(1)}${'00'.repeat(9 * 63)}123456789abcdef012fffffffff0`);
  writeFileSync(`${path}.new`, Buffer.alloc(5000, 1));
  expect(prepareImage(file)).toEqual({ writes: 0, synced: 0 });
  expect(open(0).read(0, 192).toArray()).toEqual([...Array(126).fill(0), ...DATA, ...Array(63).fill(0)]);
  expect(existsSync(`${path}.new`)).toBe(false);
});

test.each([
  ['a later format', signature(3), 'written in format 3 by a later gecos'],
  ['another block size', signature(2).replace('0000000200', '0000000400'), 'not an image of 96 blocks of 2 words'],
  ['some other file', '68656c6c6f', 'not an image of 96 blocks of 2 words'],
])('%s is refused and left as it is', (_name, hex, cause) => {
  const { file, path } = imageFile(hex);
  expect(() => prepareImage(file)).toThrow(`a.disc: ${cause}`);
  expect(readFileSync(path).toString('hex')).toBe(hex);
});
