// Reads a text file of any size line by line, in bounded memory.
//
// Line ends are found in the file's bytes and each line is then decoded, so that reading can be resumed at any line. A
// position counts code units (a byte of UTF-8, two of UTF-16) from the end of the byte-order mark.

import { viewOf } from '../bytes.ts';
import { MediaError, type ReadableFile } from '../folder.ts';
import { type Encoding, encodingOf, endOfText, withoutOddControlZ } from '../text.ts';

/** The size of the read buffer, and so the most of one line that is decoded. */
const BUFFER_UNITS = 64 * 1024;

/** The search for a line's end stops here, so that no file can hold the reader up for long. */
export const ENDLESS_UNITS = 64 * 1024 * 1024;

/** How far before the end of the file a closing Ctrl-Z may stand. CP/M and DOS pad a sector with them. */
const CLOSING_UNITS = 4096;

const BYTE_ORDER_MARK = '\ufeff';
const [LF, CR] = [0x0a, 0x0d];

export interface TextLine {
  /** Without its line end. Bytes that are not valid in the file's encoding become U+FFFD. */
  text: string;
  /** `clipped`: the text is only the start of a long line. `endless`: so too, and the rest of the file is skipped. */
  extent: 'whole' | 'clipped' | 'endless';
}

function utf16Units(bytes: Uint8Array, isLittleEndian: boolean): Uint16Array {
  const view = viewOf(bytes);
  return new Uint16Array(bytes.length / 2).map((_, at) => view.getUint16(2 * at, isLittleEndian));
}

export class TextLines {
  /** Where the next line starts. */
  position: number;
  private readonly file: ReadableFile;
  private readonly fileBytes: number;
  private readonly encoding: Encoding;
  private readonly decoder: InstanceType<typeof TextDecoder>;
  private readonly unitBytes: number;
  private readonly markBytes: number;
  /** The position at which the text ends. */
  private readonly end: number;
  private buffer: Uint8Array = new Uint8Array(0);
  /** The buffer's code units. */
  private units: Uint8Array | Uint16Array = this.buffer;
  /** The positions that the buffer covers. */
  private bufferStart = 0;
  private bufferEnd = 0;

  constructor(file: ReadableFile, position: number) {
    this.file = file;
    this.position = position;
    this.fileBytes = file.size();
    const fourBytes = new Uint8Array(4);
    const head = fourBytes.subarray(0, file.read(fourBytes, 0));
    if (head.length > this.fileBytes) throw new MediaError(`${file.label}: not a plain file; save the deck in one`);
    this.encoding = encodingOf(head);
    this.decoder = new TextDecoder(this.encoding, { ignoreBOM: true });
    this.unitBytes = this.encoding === 'utf-8' ? 1 : 2;
    const hasMark = this.decoder.decode(head).startsWith(BYTE_ORDER_MARK);
    this.markBytes = !hasMark ? 0 : this.encoding === 'utf-8' ? 3 : 2;
    this.end = this.findEnd();
  }

  get atEnd(): boolean {
    return this.position >= this.end;
  }

  /** Reads the next line, which must exist. */
  next(): TextLine {
    const start = this.position;
    const limit = Math.min(this.end, start + ENDLESS_UNITS);
    const stop = this.findLineEnd(start, limit);
    const text = this.decode(start, Math.min(stop, start + BUFFER_UNITS));
    if (stop === limit && limit < this.end) {
      this.position = this.end;
      return { text, extent: 'endless' };
    }
    this.passLineEnd(stop);
    return { text, extent: stop - start < BUFFER_UNITS ? 'whole' : 'clipped' };
  }

  /**
   * Reads the next line without decoding it: each code unit's entry in `table` goes into `into`. Returns their number.
   * If the line does not fit, or a unit has no entry or a negative one, it returns undefined and stays before the line.
   */
  translateNext(table: Int16Array, into: Uint16Array): number | undefined {
    const { position } = this;
    const room = Math.min(into.length, this.end - position);
    this.load(position, position + room);
    const { units } = this;
    const start = position - this.bufferStart;
    let count = 0;
    for (; count < room; count++) {
      const unit = units[start + count];
      const entry = unit < table.length ? table[unit] : -1;
      if (entry < 0) break;
      into[count] = entry;
    }
    const after = this.unitAt(position + count);
    if (after !== LF && after !== CR) return undefined;
    this.passLineEnd(position + count);
    return count;
  }

  /** Returns the code unit at a position, or undefined past the end of the text. */
  unitAt(position: number): number | undefined {
    if (position >= this.end) return undefined;
    this.load(position, position + 1);
    return this.units[position - this.bufferStart];
  }

  private passLineEnd(stop: number): void {
    this.position = stop + (this.unitAt(stop) === CR && this.unitAt(stop + 1) === LF ? 2 : 1);
  }

  /** Returns the position of the first CR or LF, or else `limit`. */
  private findLineEnd(from: number, limit: number): number {
    for (let position = from; position < limit; position = this.bufferEnd) {
      this.load(position, position + 1);
      const { units, bufferStart } = this;
      const end = Math.min(limit - bufferStart, units.length);
      for (let at = position - bufferStart; at < end; at++)
        if (units[at] === LF || units[at] === CR) return bufferStart + at;
    }
    return limit;
  }

  private decode(from: number, to: number): string {
    const at = this.load(from, to);
    return this.decoder.decode(this.buffer.subarray(at, at + (to - from) * this.unitBytes));
  }

  /** Makes the buffer cover a range of positions, and returns the index at which the range starts in it. */
  private load(from: number, to: number): number {
    if (from < this.bufferStart || to > this.bufferEnd) {
      const bytes = this.readBytes(from, BUFFER_UNITS);
      // A byte that a shell has appended to UTF-16 is padded to a whole unit.
      this.buffer = bytes.length % this.unitBytes === 0 ? bytes : Uint8Array.from([...bytes, 0]);
      this.units = this.unitBytes === 1 ? this.buffer : utf16Units(this.buffer, this.encoding === 'utf-16le');
      this.bufferStart = from;
      this.bufferEnd = from + BUFFER_UNITS;
    }
    return (from - this.bufferStart) * this.unitBytes;
  }

  private findEnd(): number {
    const fileUnits = Math.ceil((this.fileBytes - this.markBytes) / this.unitBytes);
    const start = Math.max(0, fileUnits - CLOSING_UNITS);
    const bytes = withoutOddControlZ(this.readBytes(start, CLOSING_UNITS), this.encoding);
    const tail = this.decoder.decode(bytes);
    // What follows the end of the text is ASCII, so each of its characters is one unit.
    return start + Math.ceil(bytes.length / this.unitBytes) - (tail.length - endOfText(tail));
  }

  /** Reads so many units, or as many as the file had when it was opened. */
  private readBytes(position: number, units: number): Uint8Array {
    const offset = this.markBytes + position * this.unitBytes;
    const bytes = new Uint8Array(Math.min(units * this.unitBytes, this.fileBytes - offset));
    if (this.file.read(bytes, offset) < bytes.length) {
      throw new MediaError(`${this.file.label}: the file got shorter while it was being read`);
    }
    return bytes;
  }
}
