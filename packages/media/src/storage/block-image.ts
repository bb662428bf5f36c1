// The image of a disc or a drum: a header, then every block in order, two words to nine bytes. Only blocks that are
// written take room, and the others read as zeros.
//
//   0  "GBLK"     4  format version     8  words in a block     12  blocks     16  block 0
//
// Numbers are little-endian.

import { type Geometry, packedBytes, packWords, unpackWords, type Words } from '@gecos/ge600';
import { MediaError, type OpenFile, type Place } from '../folder.ts';

const MAGIC = 'GBLK';
const FORMAT_VERSION = 1;
const Offset = { version: 4, wordsPerBlock: 8, blocks: 12, data: 16 } as const;

/** A block has an even number of words, so that each starts on a byte. */
type Shape = Pick<Geometry, 'wordsPerBlock' | 'blocks'>;

export class BlockImage {
  private readonly file: OpenFile;
  private readonly blockBytes: number;

  /** Makes the image if it is missing. */
  constructor(place: Place, shape: Shape) {
    this.blockBytes = packedBytes(shape.wordsPerBlock);
    this.file = place.open('write');
    try {
      this.checkHeader(shape);
    } catch (error) {
      this.file.close();
      throw error;
    }
  }

  /** So many words, from the start of a block on. */
  read(block: number, words: number): Words {
    const bytes = Buffer.allocUnsafe(packedBytes(words));
    return unpackWords(bytes.fill(0, this.file.read(bytes, this.offsetOf(block))));
  }

  /** Writes so many whole blocks: the data, and zeros after it. */
  write(block: number, blocks: number, data: Words): void {
    const packed = packWords(data);
    const length = blocks * this.blockBytes;
    this.file.write(packed.length === length ? packed : Buffer.concat([packed], length), this.offsetOf(block));
  }

  close(): void {
    this.file.close();
  }

  private offsetOf(block: number): number {
    return Offset.data + block * this.blockBytes;
  }

  private checkHeader(shape: Shape): void {
    const expected = headerOf(shape);
    const header = Buffer.alloc(Offset.data);
    const length = this.file.read(header, 0);
    if (header.subarray(0, length).equals(expected.subarray(0, length))) {
      // A full disk may have let only a part of the header be written.
      if (length < header.length) this.file.write(expected, 0);
      return;
    }
    throw new MediaError(`${this.file.label}: ${objectionTo(header, shape)}`);
  }
}

function headerOf({ wordsPerBlock, blocks }: Shape): Buffer {
  const header = Buffer.alloc(Offset.data);
  header.write(MAGIC, 'latin1');
  header.writeUInt32LE(FORMAT_VERSION, Offset.version);
  header.writeUInt32LE(wordsPerBlock, Offset.wordsPerBlock);
  header.writeUInt32LE(blocks, Offset.blocks);
  return header;
}

function objectionTo(header: Buffer, shape: Shape): string {
  const isOurs = header.toString('latin1', 0, Offset.version) === MAGIC;
  const version = header.readUInt32LE(Offset.version);
  if (isOurs && version > FORMAT_VERSION) {
    return `written in format ${version} by a later gecos; use that, or another folder`;
  }
  return `not an image of ${shape.blocks} blocks of ${shape.wordsPerBlock} words; move it away, and a blank one is made`;
}
