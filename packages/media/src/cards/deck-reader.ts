// Reads a deck file as cards, one to a line. A flawed line still makes a card, and the deck goes on with the next line.

import { CARD_COLUMNS } from '@gecos/ge600';
import type { ReadableFile } from '../folder.ts';
import { type PunchedCard, RAW_DIGITS, RAW_PREFIX } from './card.ts';
import { type CardFlaw, encodingFlaw, endlessLineFlaw, longLineFlaw, malformedRawFlaw, noPunchFlaw } from './flaws.ts';
import { PUNCH_OF_ASCII, punchOctal, punchText } from './parse-card.ts';
import { TextLines } from './text-lines.ts';

/** A position in a deck file, from which a restarted process can go on reading. */
export interface DeckPosition {
  offset: number;
  /** The next line's number in the file. */
  line: number;
}

export const DECK_START: Readonly<DeckPosition> = { offset: 0, line: 1 };

const BATCH_END = '~';
/** What TextDecoder puts in the place of invalid bytes. */
const REPLACEMENT = '\ufffd';

export class DeckReader {
  private readonly lines: TextLines;
  private readonly cut: boolean;
  private line: number;

  /** With `cut`, whatever a line holds past column 80 is dropped. The caller closes the file. */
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

  /** Skips the next line if it is a lone `~`, which ends a batch and is not a card. Returns whether it was. */
  takeBatchEnd(): boolean {
    const { lines } = this;
    const { position } = lines;
    if (lines.unitAt(position) !== BATCH_END.charCodeAt(0)) return false;
    const { text, extent } = lines.next();
    const isAlone = extent === 'whole' && trimBlanks(text) === BATCH_END;
    if (isAlone) this.line++;
    else lines.position = position;
    return isAlone;
  }

  /** Fills `card` from the next line, which must exist, and returns the line's first flaw. */
  read(card: PunchedCard): CardFlaw | undefined {
    const { lines } = this;
    this.line++;
    // Nearly every line is one character of the set to a column.
    const columns = lines.translateNext(PUNCH_OF_ASCII, card);
    if (columns !== undefined) return void card.fill(0, columns);
    const { position } = lines;
    const { text, extent } = lines.next();
    const flaw = isRawLine(text) ? readRaw(text, card) : this.readText(text, position, card);
    if (extent === 'endless') return endlessLineFlaw();
    const first = flaw ?? (extent === 'clipped' ? longLineFlaw(CARD_COLUMNS + 1) : undefined);
    return this.cut && first?.isCuttable ? undefined : first;
  }

  private readText(text: string, position: number, card: PunchedCard): CardFlaw | undefined {
    const mistake = punchText(text, card);
    if (!mistake) return undefined;
    if (mistake.kind === 'too-long') return longLineFlaw(mistake.column);
    if (mistake.character !== REPLACEMENT) return noPunchFlaw(mistake.character, mistake.column);
    // The text before the first mistake is ASCII, so its index in the text is also its offset in the line.
    return encodingFlaw(this.lines.unitAt(position + text.indexOf(REPLACEMENT)) ?? 0, mistake.column);
  }
}

export const isRawLine = (text: string): boolean =>
  text[0] === RAW_PREFIX[0] && text.slice(0, RAW_PREFIX.length).toLowerCase() === RAW_PREFIX;

/** The flaw of a `~raw` line points at a character of the line, and the card is blank from there on. */
export function readRaw(text: string, card: PunchedCard): CardFlaw | undefined {
  const line = trimBlanks(text);
  const mistake = punchOctal(line.slice(RAW_PREFIX.length), card);
  if (!mistake) return undefined;
  card.fill(0, mistake.column - 1);
  const at = RAW_PREFIX.length + RAW_DIGITS * (mistake.column - 1);
  if (mistake.kind === 'too-long') return longLineFlaw(at + 1);
  return malformedRawFlaw(at + line.slice(at).search(/[^0-7]|$/) + 1);
}

/** Drops blanks and tabs from the end. A regular expression would take quadratic time over a long run of them. */
function trimBlanks(text: string): string {
  let end = text.length;
  while (text[end - 1] === ' ' || text[end - 1] === '\t') end--;
  return text.slice(0, end);
}
