// Reads and writes the blocks of a disc or drum image. Nothing is cached between transfers, so damage to the file is
// noticed whenever it happens.

import { packedBytes, packWords, unpackWords, type Words } from '@gecos/ge600';
import { equalBytes, viewOf } from '../bytes.ts';
import { DamageError, type FileRef, type OpenFile } from '../folder.ts';
import {
  CHECKSUM_BYTES,
  checksumOf,
  countsIn,
  dataBytesOf,
  encodeCounts,
  GROUP_BLOCKS,
  headerBytesOf,
  type ImageShape,
  newHeader,
  Offset,
  signatureOf,
  UNWRITTEN,
} from './image-layout.ts';

export class BlockImage {
  private readonly file: OpenFile;
  private readonly shape: ImageShape;
  private readonly signature: Uint8Array;
  private readonly dataBytes: number;
  private readonly blockBytes: number;
  /** The file's header and map, as `check` last read them. */
  private readonly head: Uint8Array;

  constructor(place: FileRef, shape: ImageShape) {
    this.shape = shape;
    this.signature = signatureOf(shape);
    this.dataBytes = dataBytesOf(shape);
    this.blockBytes = this.dataBytes + CHECKSUM_BYTES;
    this.head = new Uint8Array(headerBytesOf(shape));
    this.file = place.open('write');
  }

  /** Writes the header of a new image. The file must be empty. */
  format(blocks: 'blank' | 'lost', writes: number): void {
    this.head.set(newHeader(this.shape, blocks, writes));
    this.file.write(this.head, 0);
  }

  /**
   * Must be called before each transfer. Returns what is wrong if the file is not the image that has had `writes`
   * writes. One more write is accepted, because a kill may have come before the unit recorded it.
   */
  check(writes: number): string | undefined {
    const { head } = this;
    const length = this.file.read(head, 0);
    if (length < head.length) return length === 0 ? 'missing or empty' : 'cut short';
    if (!equalBytes(head.subarray(0, Offset.writes), this.signature)) return 'damaged in its header';
    const counts = countsIn(head);
    if (counts.includes(writes) || counts.includes(writes + 1)) return undefined;
    return counts[0] < writes ? 'an older copy' : 'the image of another unit';
  }

  /** Reads `words` words, starting at block `first`. Throws a DamageError if any of those blocks is bad. */
  read(first: number, words: number): Words {
    const { dataBytes, blockBytes } = this;
    const blocks = Math.ceil(words / this.shape.wordsPerBlock);
    const stored = new Uint8Array(blocks * blockBytes);
    const view = viewOf(stored);
    const length = this.file.read(stored, this.offsetOf(first));
    const packed = new Uint8Array(blocks * dataBytes);
    for (let block = first, at = 0; block < first + blocks; block++, at += blockBytes) {
      if (this.isUnwritten(block)) continue;
      const data = stored.subarray(at, at + dataBytes);
      if (at + blockBytes > length) throw new DamageError(`${this.file.label}: block ${block} is missing`);
      if (view.getUint32(at + dataBytes, true) !== checksumOf(block, data)) {
        throw new DamageError(`${this.file.label}: block ${block} does not match its checksum`);
      }
      packed.set(data, (block - first) * dataBytes);
    }
    return unpackWords(packed.subarray(0, packedBytes(words)));
  }

  /** Writes whole blocks: the data, padded with zeros. `writes` is the image's count of writes, including this one. */
  write(first: number, blocks: number, data: Words, writes: number): void {
    if (blocks > 0) this.writePacked(first, blocks, packWords(data));
    this.file.write(encodeCounts(writes), Offset.writes);
  }

  /** The first write to a group of blocks fills the rest of the group with zeros, and only then marks it in the map. */
  writePacked(first: number, blocks: number, packed: Uint8Array): void {
    const { dataBytes, blockBytes } = this;
    const last = first + blocks - 1;
    const [firstGroup, endGroup] = [groupOf(first), groupOf(last) + 1];
    const from = this.isUnwritten(first) ? firstGroup * GROUP_BLOCKS : first;
    const to = this.isUnwritten(last) ? endGroup * GROUP_BLOCKS : last + 1;
    const stored = new Uint8Array((to - from) * blockBytes);
    const view = viewOf(stored);
    for (let block = from, at = 0; block < to; block++, at += blockBytes) {
      const data = stored.subarray(at, at + dataBytes);
      if (block >= first) data.set(packed.subarray((block - first) * dataBytes, (block - first + 1) * dataBytes));
      view.setUint32(at + dataBytes, checksumOf(block, data), true);
    }
    this.file.write(stored, this.offsetOf(from));
    const map = this.head.subarray(Offset.map + firstGroup, Offset.map + endGroup);
    if (map.includes(UNWRITTEN)) this.file.write(map.fill(0), Offset.map + firstGroup);
  }

  close(): void {
    this.file.close();
  }

  private isUnwritten(block: number): boolean {
    return this.head[Offset.map + groupOf(block)] === UNWRITTEN;
  }

  private offsetOf(block: number): number {
    return this.head.length + block * this.blockBytes;
  }
}

const groupOf = (block: number): number => Math.floor(block / GROUP_BLOCKS);
