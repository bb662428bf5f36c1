// What a caller has sent and nobody has asked for yet. It is kept as it came, since only the asking tells whether it
// is a line to be edited, a batch command or paper tape.

import { Ascii } from '../characters.ts';

const FIRST_CAPACITY_BYTES = 256;

export class TypeAhead {
  private bytes = new Uint8Array(FIRST_CAPACITY_BYTES);
  private from = 0;
  private to = 0;
  /** A CR has just ended a line, so an LF or a NUL that comes next is part of that end. */
  private isAfterCr = false;
  private isTapeArriving = false;

  get length(): number {
    return this.to - this.from;
  }

  /** Keeps the bytes up to the first Ctrl-C that is not paper tape, and gives their number. */
  addUpToBreak(bytes: Uint8Array): number {
    let count = 0;
    for (; count < bytes.length; count++) {
      if (bytes[count] === Ascii.xOff) this.isTapeArriving = false;
      else if (bytes[count] === Ascii.controlC && !this.isTapeArriving) break;
    }
    if (this.to + count > this.bytes.length) this.makeRoom(count);
    this.bytes.set(bytes.subarray(0, count), this.to);
    this.to += count;
    return count;
  }

  /** The next byte of text, or -1. */
  peek(): number {
    this.finishLineEnd();
    return this.from < this.to ? this.bytes[this.from] : -1;
  }

  /** Passes the byte that `peek` gave. */
  skip(): void {
    this.isAfterCr = this.bytes[this.from++] === Ascii.cr;
  }

  /** A tape runs up to its X-OFF, which may be here already. */
  expectTape(isExpected: boolean): void {
    this.isTapeArriving = isExpected && !this.bytes.subarray(this.from, this.to).includes(Ascii.xOff);
  }

  /** So many frames, or fewer that end with X-OFF; nothing until they have come. */
  takeTape(frames: number): Uint8Array | undefined {
    this.finishLineEnd();
    const block = this.bytes.subarray(this.from, Math.min(this.to, this.from + frames));
    const length = block.indexOf(Ascii.xOff) + 1 || frames;
    if (block.length < length) return undefined;
    this.from += length;
    return block.slice(0, length);
  }

  clear(): void {
    this.from = this.to;
    this.isAfterCr = false;
    this.isTapeArriving = false;
  }

  private finishLineEnd(): void {
    if (!this.isAfterCr || this.from === this.to) return;
    this.isAfterCr = false;
    if (this.bytes[this.from] === Ascii.lf || this.bytes[this.from] === Ascii.nul) this.from++;
  }

  private makeRoom(count: number): void {
    const kept = this.bytes.subarray(this.from, this.to);
    const wanted = 2 * (kept.length + count);
    if (wanted > this.bytes.length) this.bytes = new Uint8Array(wanted);
    this.bytes.set(kept);
    this.from = 0;
    this.to = kept.length;
  }
}
