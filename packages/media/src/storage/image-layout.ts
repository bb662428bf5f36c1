// The image of a disc or a drum. Numbers are little-endian.
//
//   0  "GBLK"     4  format version     8  words in a block     12  blocks
//   16 the count of writes, in 6 bytes  22 the same again       28  the map, a byte for each group of blocks
//
// Every block follows in order: two words to nine bytes, and a checksum. The file is sparse.

import { type Geometry, packedBytes } from '@gecos/ge600';
import { crc32, decodeUtf8, encodeUtf8, getUint48, setUint48, viewOf } from '../bytes.ts';

const MAGIC = 'GBLK';
export const FORMAT_VERSION = 2;
export const Offset = { version: 4, wordsPerBlock: 8, blocks: 12, writes: 16, map: 28 } as const;
const COUNT_BYTES = 6;
export const CHECKSUM_BYTES = 4;
export const GROUP_BLOCKS = 32;

/**
 * The map's byte for a group that was never written, and reads as zeros. With any other byte, each block must match its
 * checksum. So damage that zeroes the map cannot make written blocks look blank.
 */
export const UNWRITTEN = 0xa5;

/** A block has an even number of words, so that each starts on a byte. The blocks make whole groups. */
export type ImageShape = Pick<Geometry, 'wordsPerBlock' | 'blocks'>;

export const dataBytesOf = ({ wordsPerBlock }: ImageShape): number => packedBytes(wordsPerBlock);

/** The size of the header, which is everything before the first block. */
export const headerBytesOf = ({ blocks }: ImageShape): number => Offset.map + blocks / GROUP_BLOCKS;

/** The block's number seeds its checksum, so the check fails for a misplaced block and for a zeroed one. */
export const checksumOf = (block: number, data: Uint8Array): number => crc32(data, block);

/** Returns the first 16 bytes of an image, which have the same layout in every format. */
export function signatureOf({ wordsPerBlock, blocks }: ImageShape, version: number = FORMAT_VERSION): Uint8Array {
  const signature = new Uint8Array(Offset.writes);
  const view = viewOf(signature);
  signature.set(encodeUtf8(MAGIC));
  view.setUint32(Offset.version, version, true);
  view.setUint32(Offset.wordsPerBlock, wordsPerBlock, true);
  view.setUint32(Offset.blocks, blocks, true);
  return signature;
}

/** Returns the format version in a header, or 0 if the file is not an image. */
export function versionOf(head: Uint8Array): number {
  const isOurs = head.length >= Offset.wordsPerBlock && decodeUtf8(head.subarray(0, Offset.version)) === MAGIC;
  return isOurs ? viewOf(head).getUint32(Offset.version, true) : 0;
}

/** The count is stored twice, so that a torn write leaves one copy intact. */
export function encodeCounts(writes: number): Uint8Array {
  const counts = new Uint8Array(2 * COUNT_BYTES);
  for (const at of [0, COUNT_BYTES]) setUint48(viewOf(counts), at, writes);
  return counts;
}

export function countsIn(head: Uint8Array): number[] {
  return [0, COUNT_BYTES].map((at) => getUint48(viewOf(head), Offset.writes + at));
}

/** Returns the header of a new image. Its blocks are all `blank`, or all `lost`, which means bad until written. */
export function newHeader(shape: ImageShape, blocks: 'blank' | 'lost', writes: number): Uint8Array {
  const head = new Uint8Array(headerBytesOf(shape));
  head.set(signatureOf(shape));
  head.set(encodeCounts(writes), Offset.writes);
  return head.fill(blocks === 'blank' ? UNWRITTEN : 0, Offset.map);
}
