// What all formats of tape image share. A position on a tape is an offset in its file, and 0 is the load point.

import { MediaError, type OpenFile } from '../folder.ts';

export interface TapeRecord {
  type: 'record';
  bytes: number;
  /** Whoever made the image could not read this record cleanly. */
  error: boolean;
  dataAt: number;
  /** The position beyond the record, in the direction of the search. */
  next: number;
}

export interface TapeDamage {
  type: 'damage';
  /** The file, the offset and what is wrong there. */
  cause: string;
  /** `cut-short`: the file ends inside an item. `unpadded`: a record of odd length lacks its pad byte. */
  kind: 'cut-short' | 'unpadded' | 'malformed';
}

/** The next item on a tape. `end` means blank tape when moving forward, and the load point when moving backward. */
export type FoundOnTape = TapeRecord | { type: 'mark'; next: number } | { type: 'end' } | TapeDamage;

export interface FormatReader {
  forward(image: TapeImage, position: number): FoundOnTape;
  /** `position` must be one that an earlier search returned. */
  backward(image: TapeImage, position: number): FoundOnTape;
}

export const MAX_RECORD_BYTES = 0xffffff;

const PAGE_BYTES = 32 * 1024;
/** A page overlaps the next by this much, so that a control word is never split between pages. */
const PAGE_OVERLAP_BYTES = 4;

/** Random access to a file's bytes, through a cache of one page. Callers must stay within `size`. */
export class TapeImage {
  readonly label: string;
  readonly size: number;
  private readonly file: OpenFile;
  private readonly page: Uint8Array;
  private readonly view: DataView;
  private pageAt = -1;

  constructor(file: OpenFile, size: number) {
    this.label = file.label;
    this.size = size;
    this.file = file;
    this.page = new Uint8Array(Math.min(size, PAGE_BYTES + PAGE_OVERLAP_BYTES));
    this.view = new DataView(this.page.buffer);
  }

  byte(offset: number): number {
    return this.page[this.loadPage(offset)];
  }

  uint16(offset: number): number {
    return this.view.getUint16(this.loadPage(offset), true);
  }

  uint32(offset: number): number {
    return this.view.getUint32(this.loadPage(offset), true);
  }

  /** The result is valid only until the next call. */
  bytes(offset: number, length: number): Uint8Array {
    const start = offset % PAGE_BYTES;
    if (start + length > PAGE_BYTES) return this.fill(new Uint8Array(length), offset);
    return this.page.subarray(this.loadPage(offset), start + length);
  }

  damage(offset: number, kind: TapeDamage['kind'], what: string): TapeDamage {
    return { type: 'damage', kind, cause: `${this.label}: damaged at byte ${offset}: ${what}` };
  }

  private loadPage(offset: number): number {
    const pageAt = offset - (offset % PAGE_BYTES);
    if (pageAt !== this.pageAt) {
      this.pageAt = -1;
      this.fill(this.page.subarray(0, this.size - pageAt), pageAt);
      this.pageAt = pageAt;
    }
    return offset - pageAt;
  }

  private fill(into: Uint8Array, offset: number): Uint8Array {
    if (this.file.read(into, offset) < into.length) {
      throw new MediaError(`${this.label}: it was shortened while in use`);
    }
    return into;
  }
}
