// Reads and writes the blocks of an image. Nothing of the file is kept in memory from one transfer to the next, so damage
// is found whenever it is done.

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
  headBytesOf,
  type ImageShape,
  newHead,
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
  /** As `check` last read it. */
  private readonly head: Uint8Array;

  constructor(place: FileRef, shape: ImageShape) {
    this.shape = shape;
    this.signature = signatureOf(shape);
    this.dataBytes = dataBytesOf(shape);
    this.blockBytes = this.dataBytes + CHECKSUM_BYTES;
    this.head = new Uint8Array(headBytesOf(shape));
    this.file = place.open('write');
  }

  /** Begins the image in a file that is empty. */
  format(blocks: 'blank' | 'lost', writes: number): void {
    this.head.set(newHead(this.shape, blocks, writes));
    this.file.write(this.head, 0);
  }

  /**
   * Comes before each transfer. Returns what is wrong if this is not the image that has had so many writes. It may have
   * had one more, which a kill kept out of the unit's record.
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

  /** So many words, from the start of a block on. It throws a DamageError if any of their blocks is bad. */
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

  /** Writes so many whole blocks: the data, and zeros after it. `writes` is the count with this one. */
  write(first: number, blocks: number, data: Words, writes: number): void {
    if (blocks > 0) this.writePacked(first, blocks, packWords(data));
    this.file.write(encodeCounts(writes), Offset.writes);
  }

  /** The first write to a group fills the rest of it with zeros, and only then enters it in the map. */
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
