// Converts frames of paper tape to lines of text, for media that hold only text. A file's frames are one stream, so a
// line, or its CR and LF, may be split across records.

import { controlFor, printLine } from '@gecos/executive';
import {
  BCD_OF_ASCII,
  Bcd,
  CARD_COLUMNS,
  FRAMES_PER_WORD,
  Media,
  PRINTER_COLUMNS,
  PrintControl,
  packCodes,
  recordControl,
  TAB_STOP,
  unpackFrames,
  type Word,
  type Words,
} from '@gecos/ge600';
import type { SlaveRoutine } from './generator-slave.ts';
import { putRecord, type RecordOutput } from './records.ts';
import { CARRIAGE_RETURN, LINE_FEED } from './text.ts';

const [TAB, FORM_FEED] = [0x09, 0x0c];
/** The frames that are dropped from text: leader, X-ON, X-OFF, Ctrl-Z and rubout. */
const IGNORED_FRAMES: readonly number[] = [0, 0x11, 0x13, 0x1a, 0x7f];
const CARRIAGE_FRAMES: readonly number[] = [TAB, LINE_FEED, FORM_FEED, CARRIAGE_RETURN];
const BYTE_ORDER_MARK = [0xef, 0xbb, 0xbf];
const PARITY_CHANNEL = 0x80;

export const withoutParity = (frame: number): number => frame & ~PARITY_CHANNEL;

interface TextLayout {
  /** The width of a row. A longer line wraps onto further rows. */
  columns: number;
  /** If false, a form feed only ends a line. */
  hasPages: boolean;
}

export const PAGES: TextLayout = { columns: PRINTER_COLUMNS, hasPages: true };
export const ROLL: TextLayout = { columns: PRINTER_COLUMNS, hasPages: false };
export const CARDS: TextLayout = { columns: CARD_COLUMNS, hasPages: false };

export interface TextRecord {
  control: Word;
  words: Words;
}

const recordOf = (media: number, words: Words): TextRecord => ({ control: controlFor(media, words), words });

export class FrameText {
  private readonly form: TextLayout;
  private row: number[] = [];
  /**
   * The number of pending blanks. They are emitted only if more text follows, so trailing blanks never start a new row.
   */
  private blanks = 0;
  /** The columns of the current line that have already been emitted in earlier rows. */
  private folded = 0;
  /** The number of CRs since the last character. Each one ends a line, unless there is an LF among them. */
  private returns = 0;
  private hasLineFeed = false;
  /**
   * True if a form feed or a binary record has already ended the line, so that the next line end emits no empty row.
   */
  private isEnded = false;
  private isAtStart = true;

  constructor(form: TextLayout) {
    this.form = form;
  }

  /** Yields the rows that this record completes. A record that is not frames of text is yielded unchanged. */
  *take(control: Word, source: Words, at: number): Generator<TextRecord> {
    const { size, media } = recordControl.unpack(control);
    const frames =
      media === Media.frames ? this.withoutByteOrderMark(unpackFrames(source, at, size * FRAMES_PER_WORD)) : [];
    const ascii = frames.map(withoutParity).filter((frame) => !IGNORED_FRAMES.includes(frame));
    if (media === Media.frames && ascii.every(isText) && !isNonAsciiText(frames)) {
      for (const frame of ascii) yield* this.type(frame);
      return;
    }
    yield* this.end();
    yield { control, words: source.view(at, size) };
    this.isEnded = true;
    const last = ascii.at(-1);
    if (last === LINE_FEED || last === CARRIAGE_RETURN) yield* this.type(last);
  }

  /** Yields the remaining rows at the end of the frames. */
  *end(): Generator<TextRecord> {
    yield* this.flushReturns();
    if (this.row.length > 0) yield* this.endLine();
    this.blanks = 0;
  }

  private withoutByteOrderMark(frames: number[]): number[] {
    const isMarked = this.isAtStart && BYTE_ORDER_MARK.every((byte, at) => frames[at] === byte);
    this.isAtStart = false;
    return isMarked ? frames.slice(BYTE_ORDER_MARK.length) : frames;
  }

  private *type(frame: number): Generator<TextRecord> {
    if (frame === CARRIAGE_RETURN) this.returns++;
    else if (frame === LINE_FEED) {
      this.hasLineFeed = true;
      yield* this.endLine();
    } else if (frame === FORM_FEED) {
      yield* this.end();
      if (this.form.hasPages) yield recordOf(Media.printLine, printLine([], PrintControl.topOfPage));
      this.isEnded = true;
    } else {
      if (this.returns > 0 || this.hasLineFeed) yield* this.flushReturns();
      this.isEnded = false;
      if (frame === TAB) this.blanks += TAB_STOP - ((this.folded + this.row.length + this.blanks) % TAB_STOP);
      else if (BCD_OF_ASCII[frame] === Bcd.blank) this.blanks++;
      else yield* this.print(BCD_OF_ASCII[frame]);
    }
  }

  private *print(code: number): Generator<TextRecord> {
    for (let left = this.blanks; left >= 0; left--) {
      if (this.row.length === this.form.columns) {
        this.folded += this.row.length;
        yield this.takeRow();
      }
      this.row.push(left > 0 ? Bcd.blank : code);
    }
    this.blanks = 0;
  }

  private *flushReturns(): Generator<TextRecord> {
    if (!this.hasLineFeed) for (let line = 0; line < this.returns; line++) yield* this.endLine();
    this.returns = 0;
    this.hasLineFeed = false;
  }

  private *endLine(): Generator<TextRecord> {
    if (!this.isEnded) yield this.takeRow();
    this.isEnded = false;
    this.blanks = 0;
    this.folded = 0;
  }

  private takeRow(): TextRecord {
    const words = packCodes(this.row.length > 0 ? this.row : [Bcd.blank]);
    this.row = [];
    return recordOf(Media.bcd, words);
  }
}

function isUtf8(bytes: readonly number[]): boolean {
  try {
    new TextDecoder('utf-8', { fatal: true }).decode(Uint8Array.from(bytes));
    return true;
  } catch {
    return false;
  }
}

const isText = (frame: number): boolean => BCD_OF_ASCII[frame] >= 0 || CARRIAGE_FRAMES.includes(frame);

/**
 * Returns true if the eighth channel is part of the characters, as in UTF-8 or Latin-1. Stripping it would turn `é` into
 * `C)` or `I`. On a tape of ASCII, that channel is never punched, is always punched, or gives every frame one parity.
 */
function isNonAsciiText(frames: readonly number[]): boolean {
  const printing = frames.filter((frame) => !IGNORED_FRAMES.includes(withoutParity(frame)));
  const punched = printing.filter((frame) => frame >= PARITY_CHANNEL).length;
  if (punched === 0 || (punched === printing.length && !isUtf8(frames))) return false;
  const parityOf = (frame: number): number => frame.toString(2).replaceAll('0', '').length % 2;
  return new Set(printing.map(parityOf)).size > 1;
}

/** Wraps an output that takes only text, and converts records of paper tape frames to rows for it. */
export class FrameTextOutput implements RecordOutput {
  private readonly output: RecordOutput;
  private readonly form: TextLayout;
  /** The converter is created at the first record of frames, so that other files skip it. */
  private text: FrameText | undefined;
  /**
   * The remaining rows of a record for which `add` returned false. The caller flushes, and passes the same record
   * again.
   */
  private rows: Generator<TextRecord> | undefined;
  private waiting: TextRecord | undefined;

  constructor(output: RecordOutput, form: TextLayout) {
    this.output = output;
    this.form = form;
  }

  add(control: Word, source: Words, at: number): boolean {
    if (recordControl.media.get(control) === Media.frames) this.text ??= new FrameText(this.form);
    if (!this.text) return this.output.add(control, source, at);
    this.rows ??= this.text.take(control, source, at);
    for (this.waiting ??= this.rows.next().value; this.waiting; this.waiting = this.rows.next().value) {
      if (!this.output.add(this.waiting.control, this.waiting.words, 0)) return false;
    }
    this.rows = undefined;
    return true;
  }

  flush(): SlaveRoutine {
    return this.output.flush();
  }

  *close(): SlaveRoutine {
    for (const { control, words } of this.text?.end() ?? []) yield* putRecord(this.output, control, words);
    yield* this.output.close();
  }
}
