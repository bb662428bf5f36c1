// Turns printed lines and slews into the bytes of a text file. A form feed, and the carriage return before an
// overprint, are not written until something follows them. So a listing never ends in a blank page, and no line ends in
// CR LF.

import { PRINTER_COLUMNS } from '@gecos/ge600';
import { ByteBuffer } from '../byte-buffer.ts';

const PAGE_LINES = 60;

const [LF, FORM_FEED, CR, BLANK] = [0x0a, 0x0c, 0x0d, 0x20];

/** The number of lines to advance after printing, or `top` for the top of the next page. */
export type Slew = number | 'top';

export interface ListingPosition {
  /** Lines advanced on this page. */
  line: number;
  /** The current line has been printed on. */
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
  /** Offsets in `output` of the current line, and of its text, which follows any form feed or carriage return. */
  private lineStart = 0;
  private textStart = 0;

  /** `position` is changed in place. */
  constructor(position: ListingPosition) {
    this.position = position;
  }

  /** Returns the buffer to which the caller appends the line's ASCII text, before it calls `endLine`. */
  beginLine(): ByteBuffer {
    const { output, position } = this;
    this.lineStart = output.length;
    if (position.isFeedDue) output.push(FORM_FEED);
    if (position.isLineUsed) output.push(CR);
    this.textStart = output.length;
    return output;
  }

  /**
   * Prints the text, wrapped at the edge of the paper, and then slews. Returns the number of rows that the text took.
   */
  endLine(slew: Slew): number {
    const { output, position, textStart } = this;
    const { bytes } = output;
    let end = output.length;
    while (end > textStart && bytes[end - 1] === BLANK) end--;
    if (end - textStart > PRINTER_COLUMNS) return this.fold(bytes.slice(textStart, end), slew);

    if (end === textStart) output.length = this.lineStart;
    else {
      output.length = end;
      position.isFeedDue = false;
      position.isLineUsed = true;
    }
    if (slew === 'top') this.endPage();
    else if (slew > 0) this.advance(slew);
    return 1;
  }

  /** Advances to the top of a page, unless the paper is already there. */
  endPage(): void {
    const { position } = this;
    if (position.isLineUsed) this.advance(1);
    if (position.line > 0) this.turnPage();
  }

  /** Returns the bytes produced since the last call. They are valid until the next line is printed. */
  take(): Uint8Array {
    return this.output.take();
  }

  private fold(text: Uint8Array, slew: Slew): number {
    let rows = 0;
    this.output.length = this.lineStart;
    for (let from = 0; from < text.length; from += PRINTER_COLUMNS) {
      this.beginLine().append(text.subarray(from, from + PRINTER_COLUMNS));
      rows += this.endLine(from + PRINTER_COLUMNS < text.length ? 1 : slew);
    }
    return rows;
  }

  /** A slew that reaches the foot of the page stops at the top of the next. */
  private advance(lines: number): void {
    const { position } = this;
    const fed = Math.min(lines, PAGE_LINES - position.line);
    if (position.isFeedDue) this.output.push(FORM_FEED);
    this.output.repeat(LF, fed);
    position.isFeedDue = false;
    position.isLineUsed = false;
    position.line += fed;
    position.linesFed += fed;
    if (position.line === PAGE_LINES) this.turnPage();
  }

  private turnPage(): void {
    this.position.line = 0;
    this.position.isFeedDue = true;
  }
}
