// Lines and slews as the bytes of a text file. A form feed and an overprint's carriage return are held back until
// something follows them, so a listing never ends in a blank page and no line ends in CR LF.

import { PRINTER_COLUMNS } from '@gecos/ge600';
import { ByteBuffer } from './byte-buffer.ts';

const PAGE_LINES = 60;

const [LF, FORM_FEED, CR, BLANK] = [0x0a, 0x0c, 0x0d, 0x20];

/** Lines to advance after printing, or to the top of the next page. */
export type Slew = number | 'top';

export interface ListingPosition {
  /** Lines advanced on this page. */
  line: number;
  /** The present line has been printed on. */
  isLineUsed: boolean;
  /** A page has ended, and the next has nothing on it yet. */
  isFeedDue: boolean;
  /** Lines that the paper has advanced, less those that a slew to the top of a page skipped. */
  linesFed: number;
}

export const BLANK_FORM: Readonly<ListingPosition> = { line: 0, isLineUsed: false, isFeedDue: false, linesFed: 0 };

export class Listing {
  private readonly position: ListingPosition;
  private readonly output = new ByteBuffer();

  /** `position` is changed in place. */
  constructor(position: ListingPosition) {
    this.position = position;
  }

  /** Prints ASCII text, folded at the edge of the paper, and then slews. Gives the number of rows that it took. */
  print(text: ByteBuffer, slew: Slew): number {
    const end = withoutBlanks(text, 0, text.length);
    let rows = 1;
    let from = 0;
    for (; end - from > PRINTER_COLUMNS; from += PRINTER_COLUMNS, rows++) {
      this.strike(text, from, withoutBlanks(text, from, from + PRINTER_COLUMNS));
      this.advance(1);
    }
    this.strike(text, from, end);
    if (slew === 'top') this.endPage();
    else if (slew > 0) this.advance(slew);
    return rows;
  }

  /** Goes to the top of a page. Paper that is already there stays. */
  endPage(): void {
    const { position } = this;
    if (position.isLineUsed) this.advance(1);
    if (position.line > 0) this.turnPage();
  }

  /** The bytes made since the last call. They stay good until the next line is printed. */
  take(): Uint8Array {
    return this.output.take();
  }

  private strike(text: ByteBuffer, from: number, to: number): void {
    if (from === to) return;
    this.beginPage();
    if (this.position.isLineUsed) this.output.push(CR);
    this.output.append(text, from, to);
    this.position.isLineUsed = true;
  }

  /** A slew that reaches the foot of the page stops at the top of the next. */
  private advance(lines: number): void {
    const { position } = this;
    const fed = Math.min(lines, PAGE_LINES - position.line);
    this.beginPage();
    this.output.repeat(LF, fed);
    position.isLineUsed = false;
    position.line += fed;
    position.linesFed += fed;
    if (position.line === PAGE_LINES) this.turnPage();
  }

  private turnPage(): void {
    this.position.line = 0;
    this.position.isFeedDue = true;
  }

  private beginPage(): void {
    if (this.position.isFeedDue) this.output.push(FORM_FEED);
    this.position.isFeedDue = false;
  }
}

function withoutBlanks({ bytes }: ByteBuffer, from: number, to: number): number {
  let end = to;
  while (end > from && bytes[end - 1] === BLANK) end--;
  return end;
}
