// A buffer of the bytes that a caller has sent and that have not been read yet. They are kept raw, since only the
// reader knows whether they are a line to edit, a batch command or paper tape.

import { Ascii } from '../characters.ts';

const FIRST_CAPACITY_BYTES = 256;

export class TypeAhead {
  private bytes = new Uint8Array(FIRST_CAPACITY_BYTES);
  private from = 0;
  private to = 0;
  /** True if a CR has just ended a line, so that an LF or a NUL after it is part of the same line ending. */
  private isAfterCr = false;
  private isTapeArriving = false;

  get length(): number {
    return this.to - this.from;
  }

  /** Appends the bytes before the first Ctrl-C, and returns their number. A Ctrl-C within paper tape is data. */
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

  /** Returns the next byte of text, or -1 if there is none. */
  peek(): number {
    this.finishLineEnd();
    return this.from < this.to ? this.bytes[this.from] : -1;
  }

  /** Consumes the byte that `peek` returned. */
  skip(): void {
    this.isAfterCr = this.bytes[this.from++] === Ascii.cr;
  }

  /** Sets whether the coming bytes are paper tape. A tape ends at its X-OFF, which may already be in the buffer. */
  expectTape(isExpected: boolean): void {
    this.isTapeArriving = isExpected && !this.bytes.subarray(this.from, this.to).includes(Ascii.xOff);
  }

  /**
   * Returns `frames` bytes of paper tape, or fewer if they end with X-OFF. Returns undefined until they have arrived.
   */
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
