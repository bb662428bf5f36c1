// The file that a printer, a typewriter or a punch writes. It is append-only, so a unit records only its length and a
// checksum of its tail. Every printed character is ASCII, so any range of a listing's bytes is valid UTF-8.

import { crc32, decodeUtf8 } from '../bytes.ts';
import { type FileRef, MediaError, type OpenFile } from '../folder.ts';

const TAIL_BYTES = 128;

export interface PaperText {
  text: string;
  /** The offset of the byte after the text. */
  next: number;
  /** The length of the whole paper. */
  length: number;
}

export class PaperFile {
  readonly place: FileRef;
  private file: OpenFile;
  private bytes: number;

  /** The last bytes of the paper, after zeros if it is shorter. */
  private readonly tail = new Uint8Array(TAIL_BYTES);

  /** Opens or creates the file. `length` is its committed length, and any bytes past that are ignored. */
  constructor(place: FileRef, length: number, tailChecksum: number | undefined) {
    this.place = place;
    this.bytes = length;
    this.file = this.open(tailChecksum);
  }

  get tailChecksum(): number {
    return crc32(this.tail);
  }

  get length(): number {
    return this.bytes;
  }

  /** Truncates the file to `length`, which drops a write that was never committed. */
  cutBack(): void {
    if (this.file.size() > this.bytes) this.file.truncate(this.bytes);
  }

  append(bytes: Uint8Array): void {
    if (bytes.length === 0) return;
    // The size is looked up by path, because the open file would accept a write even after being moved or removed.
    const size = this.place.size();
    if ((size ?? 0) < this.bytes) throw this.shortened(size ?? 0);
    if (size !== this.bytes) this.reopen();
    this.file.write(bytes, this.bytes);
    this.bytes += bytes.length;
    const last = bytes.subarray(-TAIL_BYTES);
    this.tail.copyWithin(0, last.length).set(last, TAIL_BYTES - last.length);
  }

  /** Reads as much of a range as exists, up to `maxBytes`. */
  read({ from, to = this.bytes }: { from: number; to?: number }, maxBytes: number): PaperText {
    const start = Math.min(from, this.bytes);
    const next = Math.max(start, Math.min(to, this.bytes, start + maxBytes));
    const content = new Uint8Array(next - start);
    if (this.file.read(content, start) < content.length) throw this.shortened(this.file.size());
    return { text: decodeUtf8(content), next, length: this.bytes };
  }

  close(): void {
    this.file.close();
  }

  /** A file that an editor has made longer must not be taken for one with an uncommitted write, and cut. */
  private open(tailChecksum: number | undefined): OpenFile {
    const file = this.place.open('write');
    try {
      const size = file.size();
      if (size < this.bytes) throw this.shortened(size);
      const tail = this.tail.subarray(Math.max(0, TAIL_BYTES - this.bytes));
      file.read(tail, this.bytes - tail.length);
      if (size > this.bytes && tailChecksum !== undefined && tailChecksum !== this.tailChecksum)
        throw this.changed('it has been changed, as by an editor');
      return file;
    } catch (error) {
      file.close();
      throw error;
    }
  }

  private reopen(): void {
    const replaced = this.file;
    this.file = this.open(this.tailChecksum);
    replaced.close();
    this.cutBack();
  }

  private shortened(size: number): MediaError {
    return this.changed(`only ${size} of the ${this.bytes} bytes written are there`);
  }

  private changed(cause: string): MediaError {
    return new MediaError(`${this.place.label}: ${cause}; put the file back, or start a new run`);
  }
}
