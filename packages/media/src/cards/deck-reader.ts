// A deck file as a stream of cards, a line to a card. A flawed line still gives a card, blank where it could not be
// understood, and the deck goes on with the next line.

import { BCD_OF_ASCII, CARD_COLUMNS, PUNCH_OF_BCD, TAB_STOP, type Words } from '@gecos/ge600';
import type { ReadableFile } from '../folder.ts';
import { type Card, RAW_DIGITS, RAW_PREFIX } from './card.ts';
import { type CardFlaw, encodingFlaw, endlessLineFlaw, longLineFlaw, malformedRawFlaw, noPunchFlaw } from './flaws.ts';
import { PLAIN_REACH, packPlain } from './plain-line.ts';
import { isBlank, TextLines } from './text-lines.ts';

/** All that is needed to go on reading in another process. */
export interface DeckPosition {
  offset: number;
  /** The next line's number in the file. */
  line: number;
}

export const DECK_START: Readonly<DeckPosition> = { offset: 0, line: 1 };

const [TAB, DIGIT_ZERO, TILDE] = [0x09, 0x30, 0x7e];
const ASCII_SPAN = 128;

const PUNCH_OF_ASCII = Int16Array.from(BCD_OF_ASCII.subarray(0, ASCII_SPAN), (code) => PUNCH_OF_BCD[code] ?? -1);

/** Negative if the set lacks the character. */
const punchOf = (unit: number): number => (unit < ASCII_SPAN ? PUNCH_OF_ASCII[unit] : -1);

export class DeckReader {
  private readonly lines: TextLines;
  private readonly cut: boolean;
  private line: number;

  /** With `cut`, what a line holds past column 80 is dropped. The file stays the caller's to close. */
  constructor(file: ReadableFile, cut: boolean, { offset, line }: DeckPosition = DECK_START) {
    this.lines = new TextLines(file, offset);
    this.cut = cut;
    this.line = line;
  }

  get position(): DeckPosition {
    return { offset: this.lines.position, line: this.line };
  }

  get atEnd(): boolean {
    return this.lines.atEnd;
  }

  /** Passes the next line if it is a lone `~`, which ends a batch and is not a card. */
  takeBatchEnd(): boolean {
    const { lines } = this;
    if (lines.peek() !== TILDE) return false;
    const { position } = lines;
    lines.advance();
    const isAlone = lines.extent === 'whole' && endOfText(lines) === lines.from + 1;
    if (isAlone) this.line++;
    else lines.position = position;
    return isAlone;
  }

  /**
   * Reads the next line as a decimal card at word `index`, if that is quickly done and nothing is wrong with it. If not,
   * the line is still to be read, and the card's words may have been changed.
   */
  readPlain({ halves }: Words, index: number): boolean {
    const { lines } = this;
    const from = lines.lookAhead(PLAIN_REACH);
    if (from < 0) return false;
    const to = packPlain(lines.units, from, halves, 2 * index);
    if (to - from > CARD_COLUMNS || !lines.passTo(to)) return false;
    this.line++;
    return true;
  }

  /** Fills `card` from the next line, which must exist, and gives the first thing that is wrong with it. */
  read(card: Card): CardFlaw | undefined {
    const { lines } = this;
    lines.advance();
    this.line++;
    card.fill(0);
    const flaw = isRaw(lines) ? punchRaw(lines, card) : punchText(lines, card);
    if (lines.extent === 'endless') return endlessLineFlaw();
    const first = flaw ?? (lines.extent === 'clipped' ? longLineFlaw(CARD_COLUMNS + 1) : undefined);
    return this.cut && first?.isCuttable ? undefined : first;
  }
}

function endOfText({ units, from, to }: TextLines): number {
  let end = to;
  while (end > from && isBlank(units[end - 1])) end--;
  return end;
}

function isRaw({ units, from, to }: TextLines): boolean {
  if (units[from] !== TILDE || to - from < RAW_PREFIX.length) return false;
  return String.fromCharCode(...units.subarray(from, from + RAW_PREFIX.length)).toLowerCase() === RAW_PREFIX;
}

function punchText(lines: TextLines, card: Card): CardFlaw | undefined {
  const { units } = lines;
  const end = endOfText(lines);
  let flaw: CardFlaw | undefined;
  let column = 0;
  for (let at = lines.from; at < end; at++) {
    const unit = units[at];
    const punches = punchOf(unit);
    if (punches > 0 && column < CARD_COLUMNS) card[column++] = punches;
    else if (punches === 0) column++;
    else if (unit === TAB) column += TAB_STOP - (column % TAB_STOP);
    else if (column >= CARD_COLUMNS) return flaw ?? longLineFlaw(column + 1);
    else {
      const character = lines.characterAt(at);
      column++;
      flaw ??= character.text === undefined ? encodingFlaw(unit, column) : noPunchFlaw(character.text, column);
      at += character.units - 1;
    }
  }
  return flaw;
}

function punchRaw(lines: TextLines, card: Card): CardFlaw | undefined {
  const { units, from } = lines;
  const end = endOfText(lines);
  let at = from + RAW_PREFIX.length;
  for (let column = 0; at < end; column++) {
    if (column === CARD_COLUMNS) return longLineFlaw(at - from + 1);
    let punches = 0;
    for (const stop = at + RAW_DIGITS; at < stop; at++) {
      const digit = at < end ? units[at] - DIGIT_ZERO : -1;
      if (digit < 0 || digit > 7) return malformedRawFlaw(at - from + 1);
      punches = 8 * punches + digit;
    }
    card[column] = punches;
  }
  return undefined;
}
