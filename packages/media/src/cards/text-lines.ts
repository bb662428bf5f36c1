// The lines of a text file of any size, seen through one window of fixed size.
//
// A unit is a byte of UTF-8 or two bytes of UTF-16, so ASCII looks the same in both. A position counts units from the
// end of the byte-order mark.

import { MediaError, type ReadableFile } from '../folder.ts';
import { CONTROL_Z, detectEncoding, type Encoding } from '../text.ts';

/** The most of one line that is looked at. */
const WINDOW_UNITS = 64 * 1024;

/** The search for a line's end stops here, so that no file can hold the reader up for long. */
export const ENDLESS_UNITS = 64 * 1024 * 1024;

/** How far before the end of the file a closing Ctrl-Z may stand. CP/M and DOS pad a sector with them. */
const CLOSING_UNITS = 4096;

const LONGEST_UTF8 = 4;
const [TAB, LF, CR, BLANK] = [0x09, 0x0a, 0x0d, 0x20];
const REPLACEMENT = 0xfffd;

const utf8 = new TextDecoder('utf-8', { ignoreBOM: true });

export function isBlank(unit: number): boolean {
  return unit === BLANK || unit === TAB;
}

export interface Character {
  /** Absent when the unit is no part of a character in the file's encoding. */
  text?: string;
  units: number;
}

export class TextLines {
  /** Where the next line starts. */
  position: number;
  /** After `advance`, the line is `units` from `from` up to `to`. */
  readonly units: Uint16Array;
  from = 0;
  to = 0;
  /** `clipped`: the line goes on past the window. `endless`: its end was not found, and the file is given up. */
  extent: 'whole' | 'clipped' | 'endless' = 'whole';

  private readonly file: ReadableFile;
  private readonly fileBytes: number;
  private readonly encoding: Encoding;
  private readonly markBytes: number;
  private readonly unitBytes: number;
  private readonly bytes: Uint8Array;
  private readonly end: number;
  private windowStart = 0;
  private windowUnits = 0;

  constructor(file: ReadableFile, position: number) {
    this.file = file;
    this.position = position;
    this.fileBytes = file.size();
    const head = new Uint8Array(LONGEST_UTF8);
    const headBytes = file.read(head, 0);
    if (headBytes > this.fileBytes) throw new MediaError(`${file.label}: not a plain file; save the deck in one`);
    ({ encoding: this.encoding, markBytes: this.markBytes } = detectEncoding(head.subarray(0, headBytes)));
    this.unitBytes = this.encoding === 'utf-8' ? 1 : 2;

    const fileUnits = Math.ceil((this.fileBytes - this.markBytes) / this.unitBytes);
    this.units = new Uint16Array(Math.min(fileUnits, WINDOW_UNITS));
    this.bytes = new Uint8Array(this.units.length * this.unitBytes);
    this.end = this.findEnd(fileUnits);
  }

  get atEnd(): boolean {
    return this.position >= this.end;
  }

  /** The first unit of the next line. */
  peek(): number | undefined {
    return this.unitAt(this.position);
  }

  /** Where the next line starts in `units`, if so many units of the file are there from that point; otherwise -1. */
  lookAhead(count: number): number {
    const offset = this.position - this.windowStart;
    return offset >= 0 && offset + count <= this.windowUnits ? offset : -1;
  }

  /** Passes the next line if it ends at this index of `units`. Both it and the unit after it must be in the window. */
  passTo(index: number): boolean {
    const unit = this.units[index];
    if (unit !== LF && unit !== CR) return false;
    this.position = this.windowStart + index + (unit === CR && this.units[index + 1] === LF ? 2 : 1);
    return true;
  }

  advance(): void {
    const offset = this.position - this.windowStart;
    if (offset < 0 || offset >= this.windowUnits) this.slideWindow();
    let stop = this.findLine();
    if (stop === undefined && this.from > 0) {
      this.slideWindow();
      stop = this.findLine();
    }
    this.extent = 'whole';
    stop ??= this.passLongLine();
    this.position = stop + (this.unitAt(stop) === CR && this.unitAt(stop + 1) === LF ? 2 : 1);
  }

  /** The character that starts at an index of `units`. */
  characterAt(index: number): Character {
    const units = this.units.subarray(index, Math.min(index + LONGEST_UTF8, this.to));
    const isUtf8 = this.encoding === 'utf-8';
    const [text] = isUtf8 ? utf8.decode(Uint8Array.from(units)) : String.fromCharCode(...units);
    const isBroken = isUtf8 ? text.codePointAt(0) === REPLACEMENT : /\p{Cs}/u.test(text);
    return isBroken ? { units: 1 } : { text, units: isUtf8 ? Buffer.byteLength(text) : text.length };
  }

  /** Sets `from` and `to`, and gives the position of the line's end if the window reaches it. */
  private findLine(): number | undefined {
    this.from = this.position - this.windowStart;
    this.to = findBreak(this.units, this.from, this.windowUnits);
    const stop = this.windowStart + this.to;
    return this.to < this.windowUnits || stop === this.end ? stop : undefined;
  }

  private passLongLine(): number {
    const units = new Uint16Array(WINDOW_UNITS);
    for (let at = this.position + WINDOW_UNITS; at - this.position < ENDLESS_UNITS; at += WINDOW_UNITS) {
      const count = this.load(units, at, this.end);
      const length = findBreak(units, 0, count);
      if (length === count && at + count < this.end) continue;
      this.extent = 'clipped';
      return at + length;
    }
    this.extent = 'endless';
    return this.end;
  }

  private slideWindow(): void {
    this.windowStart = this.position;
    this.windowUnits = this.load(this.units, this.position, this.end);
  }

  /** Leaves the window where it is, since the caller may still be looking at its line. */
  private unitAt(position: number): number | undefined {
    if (position >= this.end) return undefined;
    const offset = position - this.windowStart;
    if (offset >= 0 && offset < this.windowUnits) return this.units[offset];
    const one = new Uint16Array(1);
    this.load(one, position, this.end);
    return one[0];
  }

  /** The text ends at the first Ctrl-Z that only white space and more of them follow. */
  private findEnd(fileUnits: number): number {
    const tail = new Uint16Array(Math.min(fileUnits, CLOSING_UNITS));
    const start = fileUnits - tail.length;
    this.load(tail, start, fileUnits);
    const lastText = tail.findLastIndex((unit) => !isBlank(unit) && unit !== LF && unit !== CR && unit !== CONTROL_Z);
    const closing = tail.indexOf(CONTROL_Z, lastText + 1);
    return closing < 0 ? fileUnits : start + closing;
  }

  /** Fills `into` with the units from `position`, stopping at `limit`, and gives their number. */
  private load(into: Uint16Array, position: number, limit: number): number {
    const count = Math.min(into.length, limit - position);
    const offset = this.markBytes + position * this.unitBytes;
    const bytes = this.bytes.subarray(0, Math.min(count * this.unitBytes, this.fileBytes - offset));
    if (this.file.read(bytes, offset) < bytes.length) {
      throw new MediaError(`${this.file.label}: the file got shorter while it was being read`);
    }
    if (this.unitBytes === 1) into.set(bytes);
    else widen(bytes, into, this.encoding === 'utf-16be');
    return count;
  }
}

function findBreak(units: Uint16Array, from: number, to: number): number {
  for (let at = from; at < to; at++) {
    const unit = units[at];
    if (unit <= CR && (unit === LF || unit === CR)) return at;
  }
  return to;
}

/** An odd last byte is a unit by itself: it is how DOS puts its Ctrl-Z on a UTF-16 file. */
function widen(bytes: Uint8Array, into: Uint16Array, isBigEndian: boolean): void {
  const pairs = bytes.length >> 1;
  const high = isBigEndian ? 0 : 1;
  for (let i = 0; i < pairs; i++) into[i] = (bytes[2 * i + high] << 8) | bytes[2 * i + 1 - high];
  if (bytes.length % 2 === 1) into[pairs] = bytes[bytes.length - 1];
}
