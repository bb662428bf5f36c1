// Reads and writes one reel's file. The tape handler that mounts the reel keeps its position and takes its lock.

import { NO_WORDS, type Words } from '@gecos/ge600';
import { crc32 } from '../bytes.ts';
import { type FileRef, MediaError, type OpenFile } from '../folder.ts';
import { detectFormat, type TapeFormat } from './detect.ts';
import { type FormatReader, type FoundOnTape, TapeImage, type TapeRecord } from './image.ts';
import { P7B } from './p7b.ts';
import { NINE_TRACK, type Packing, SEVEN_TRACK } from './packing.ts';
import { encodeSimh, SIMH, type TapeItem } from './simh.ts';
import { checkSimh } from './simh-check.ts';

const READERS: Record<TapeFormat, FormatReader> = { simh: SIMH, p7b: P7B };
const CHECKSUM_STEP_BYTES = 32 * 1024;

export interface ReelOptions {
  /** A SIMH image does not record its number of tracks. A P7B image always has seven. */
  sevenTrack?: boolean;
  /** The format, if it is already known. Otherwise it is detected from the content. */
  format?: TapeFormat;
}

export class Reel {
  readonly format: TapeFormat;
  readonly sevenTrack: boolean;
  /** The file's length in bytes. */
  size: number;
  private readonly place: FileRef;
  private readonly packing: Packing;
  /**
   * The checksum of the file up to each multiple of the step, so that a write after a backspace need not reread it all.
   */
  private readonly checksums = [0];
  private file: OpenFile | undefined;
  private isOpenToWrite = false;
  private cached: TapeImage | undefined;

  /** A missing file is a blank tape. The file is not created, or opened for writing, until the first write. */
  constructor(place: FileRef, { sevenTrack = false, format }: ReelOptions = {}) {
    this.place = place;
    this.size = place.size() ?? 0;
    try {
      this.format = format ?? (this.size > 0 ? detectFormat(this.image) : 'simh');
    } catch (error) {
      this.close();
      throw error;
    }
    this.sevenTrack = sevenTrack || this.format === 'p7b';
    this.packing = this.sevenTrack ? SEVEN_TRACK : NINE_TRACK;
  }

  /** Returns where the reel's data ends. Throws a MediaError if the file is not known to be a SIMH image. */
  surveyForWriting(): number {
    return this.size > 0 ? checkSimh(this.image) : 0;
  }

  /** Returns the CRC-32 of the file up to a position. */
  checksum(end: number): number {
    if (end === 0) return 0;
    const { image, checksums } = this;
    const through = (step: number, to: number): number =>
      crc32(image.bytes(step * CHECKSUM_STEP_BYTES, to - step * CHECKSUM_STEP_BYTES), checksums[step]);
    const last = Math.ceil(end / CHECKSUM_STEP_BYTES) - 1;
    while (checksums.length <= last)
      checksums.push(through(checksums.length - 1, checksums.length * CHECKSUM_STEP_BYTES));
    return through(last, end);
  }

  forward(position: number): FoundOnTape {
    return position < this.size ? READERS[this.format].forward(this.image, position) : { type: 'end' };
  }

  backward(position: number): FoundOnTape {
    return position > 0 ? READERS[this.format].backward(this.image, position) : { type: 'end' };
  }

  /** Reads up to `room` words of a record. `characters` is how many the last word uses, or 0 if it is full. */
  read(record: TapeRecord, room = Number.POSITIVE_INFINITY): { data: Words; characters: number } {
    const { packing } = this;
    const isWhole = packing.words(record.bytes) <= room;
    const bytes = isWhole ? record.bytes : packing.bytes(room);
    return {
      data: bytes > 0 ? packing.unpack(this.image.bytes(record.dataAt, bytes)) : NO_WORDS,
      characters: isWhole ? packing.characters(bytes) : 0,
    };
  }

  /** Returns the number of frames in a record of this many words. */
  frames(words: number): number {
    return this.packing.bytes(words);
  }

  /** Encodes items for `write`. The bytes are valid only until the next call, on any reel. */
  encode(items: readonly TapeItem[]): Uint8Array {
    return encodeSimh(items, this.packing);
  }

  /** Writes encoded items at a position, and ends the tape after them. */
  write(position: number, bytes: Uint8Array): void {
    // Truncate first, so that a kill cannot leave new records followed by old ones.
    this.endAt(position);
    if (bytes.length > 0) this.writable().write(bytes, position);
    this.size = position + bytes.length;
  }

  /** Truncates the tape at a position. */
  endAt(position: number): void {
    if (this.size <= position) return;
    this.writable().truncate(position);
    this.size = position;
    this.checksums.splice(Math.floor(position / CHECKSUM_STEP_BYTES) + 1);
  }

  close(): void {
    const { file } = this;
    this.file = undefined;
    this.cached = undefined;
    this.isOpenToWrite = false;
    file?.close();
  }

  private get image(): TapeImage {
    this.file ??= this.place.open('read');
    this.cached ??= new TapeImage(this.file, this.size);
    return this.cached;
  }

  private writable(): OpenFile {
    if (this.format !== 'simh') throw new MediaError(`${this.place.label}: a P7B image cannot be written`);
    if (!this.isOpenToWrite) this.close();
    this.file ??= this.place.open('write');
    this.isOpenToWrite = true;
    this.cached = undefined;
    return this.file;
  }
}
