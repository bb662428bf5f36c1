// The image of a disc or a drum. Numbers are little-endian.
//
//   0  "GBLK"     4  format version     8  words in a block     12  blocks
//   16 the count of writes, in 6 bytes  22 the same again       28  the map, a byte for each group of blocks
//
// Every block follows in order: two words to nine bytes, and a checksum. Only groups that are written take room.

import { type Geometry, packedBytes } from '@gecos/ge600';
import { crc32, decodeUtf8, encodeUtf8, getUint48, setUint48, viewOf } from '../bytes.ts';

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
export type ImageShape = Pick<Geometry, 'wordsPerBlock' | 'blocks'>;

export const dataBytesOf = ({ wordsPerBlock }: ImageShape): number => packedBytes(wordsPerBlock);

/** The bytes before the first block. */
export const headBytesOf = ({ blocks }: ImageShape): number => Offset.map + blocks / GROUP_BLOCKS;

/** The block's number goes into its checksum, so a block in the wrong place fails, as one of zeros does. */
export const checksumOf = (block: number, data: Uint8Array): number => crc32(data, block);

/** The first 16 bytes, which every format has. */
export function signatureOf({ wordsPerBlock, blocks }: ImageShape, version: number = FORMAT_VERSION): Uint8Array {
  const signature = new Uint8Array(Offset.writes);
  const view = viewOf(signature);
  signature.set(encodeUtf8(MAGIC));
  view.setUint32(Offset.version, version, true);
  view.setUint32(Offset.wordsPerBlock, wordsPerBlock, true);
  view.setUint32(Offset.blocks, blocks, true);
  return signature;
}

/** The format that an image claims; 0 if it is not one. */
export function versionOf(head: Uint8Array): number {
  const isOurs = head.length >= Offset.wordsPerBlock && decodeUtf8(head.subarray(0, Offset.version)) === MAGIC;
  return isOurs ? viewOf(head).getUint32(Offset.version, true) : 0;
}

/** The count is there twice, so that a write which a kill cuts short leaves one whole. */
export function encodeCounts(writes: number): Uint8Array {
  const counts = new Uint8Array(2 * COUNT_BYTES);
  for (const at of [0, COUNT_BYTES]) setUint48(viewOf(counts), at, writes);
  return counts;
}

export function countsIn(head: Uint8Array): number[] {
  return [0, COUNT_BYTES].map((at) => getUint48(viewOf(head), Offset.writes + at));
}

/** The head of a new image. Its blocks are all `blank`, or all `lost`: bad until they are written. */
export function newHead(shape: ImageShape, blocks: 'blank' | 'lost', writes: number): Uint8Array {
  const head = new Uint8Array(headBytesOf(shape));
  head.set(signatureOf(shape));
  head.set(encodeCounts(writes), Offset.writes);
  return head.fill(blocks === 'blank' ? UNWRITTEN : 0, Offset.map);
}
