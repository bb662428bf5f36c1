// The image of a disc or a drum. Numbers are little-endian.
//
//   0  "GBLK"     4  format version     8  words in a block     12  blocks
//   16 the count of writes, in 6 bytes  22 the same again       28  the map, a byte for each group of blocks
//
// Every block follows in order: two words to nine bytes, and a checksum. Only groups that are written take room.

import { crc32 } from 'node:zlib';
import { type Geometry, packedBytes } from '@gecos/ge600';

const MAGIC = 'GBLK';
export const FORMAT_VERSION = 2;
export const Offset = { version: 4, wordsPerBlock: 8, blocks: 12, writes: 16, map: 28 } as const;
export const COUNT_BYTES = 6;
export const CHECKSUM_BYTES = 4;
export const GROUP_BLOCKS = 32;

/**
 * The map's byte for a group that was never written, and reads as zeros. Under any other value each block must match its
 * checksum, so zeros in place of the map hide nothing.
 */
export const UNWRITTEN = 0xa5;

/** A block has an even number of words, so that each starts on a byte. The blocks make whole groups. */
export type Shape = Pick<Geometry, 'wordsPerBlock' | 'blocks'>;

export const dataBytesOf = ({ wordsPerBlock }: Shape): number => packedBytes(wordsPerBlock);

/** The bytes before the first block. */
export const headBytesOf = ({ blocks }: Shape): number => Offset.map + blocks / GROUP_BLOCKS;

/** The block's number goes into its checksum, so a block in the wrong place fails, as one of zeros does. */
export const checksumOf = (block: number, data: Uint8Array): number => crc32(data, block);

/** The first 16 bytes, which every format has. */
export function signatureOf({ wordsPerBlock, blocks }: Shape, version: number = FORMAT_VERSION): Buffer {
  const signature = Buffer.alloc(Offset.writes);
  signature.write(MAGIC, 'latin1');
  signature.writeUInt32LE(version, Offset.version);
  signature.writeUInt32LE(wordsPerBlock, Offset.wordsPerBlock);
  signature.writeUInt32LE(blocks, Offset.blocks);
  return signature;
}

/** The format that an image claims; 0 if it is not one. */
export function versionOf(head: Buffer): number {
  const isOurs = head.length >= Offset.wordsPerBlock && head.toString('latin1', 0, Offset.version) === MAGIC;
  return isOurs ? head.readUInt32LE(Offset.version) : 0;
}

/** The count is there twice, so that a write which a kill cuts short leaves one whole. */
export function encodeCounts(writes: number): Buffer {
  const counts = Buffer.alloc(2 * COUNT_BYTES);
  for (const at of [0, COUNT_BYTES]) counts.writeUIntLE(writes, at, COUNT_BYTES);
  return counts;
}

export function countsIn(head: Buffer): number[] {
  return [0, COUNT_BYTES].map((at) => head.readUIntLE(Offset.writes + at, COUNT_BYTES));
}

/** The head of a new image. Its blocks are all `blank`, or all `lost`: bad until they are written. */
export function newHead(shape: Shape, blocks: 'blank' | 'lost', writes: number): Buffer {
  const map = Buffer.alloc(shape.blocks / GROUP_BLOCKS, blocks === 'blank' ? UNWRITTEN : 0);
  return Buffer.concat([signatureOf(shape), encodeCounts(writes), map]);
}
