// Parses the data in a script. Commas separate records. A record is a sequence of pieces, such as a text or an octal
// word, whose characters are concatenated.

import {
  BCD_CARD_WORDS,
  Bcd,
  BINARY_CARD_WORDS,
  bcdCode,
  CARD_COLUMNS,
  CHARACTERS_PER_WORD,
  MAX_RECORD_COUNT,
  MAX_TRANSFER_WORDS,
  PUNCH_OF_BCD,
  packCodes,
} from '@gecos/ge600';
import { pastedCause } from '@gecos/site';
import type { Data } from '../steps.ts';
import type { ScriptStatement } from './statement.ts';

const PIECES = '"TEXT", a word of 12 octal digits, codes, card, binary card, frames or N * one of these';

/** A repeat count lets a short line expand to much data, and all of it is in memory before the first step. */
export const MAX_SCRIPT_WORDS = 4_000_000;
export const TOO_MUCH_DATA = `a script holds ${MAX_SCRIPT_WORDS} words of data at most`;

const MAX_CODES = MAX_TRANSFER_WORDS * CHARACTERS_PER_WORD;
const TOO_LONG = `one command moves ${MAX_TRANSFER_WORDS} words at most`;

/** The paper tape punch skips a pair of these codes, so they can pad the last word. */
const NO_FRAME = 0o77;

interface Piece {
  codes: number[];
  /** The piece must start on a word boundary. */
  isAligned?: boolean;
  /** The code that pads the last word, if this piece ends the record. */
  fill?: number;
}

const pairs = (values: number[]): number[] => values.flatMap((value) => [value >> 6, value & 0o77]);

function filled(codes: number[], words: number, fill: number): Piece {
  return { codes: Array.from({ length: words * CHARACTERS_PER_WORD }, (_, at) => codes[at] ?? fill), isAligned: true };
}

function bcdOf(statement: ScriptStatement, text: string): number[] {
  return Array.from(text, (character) => {
    const code = bcdCode(character);
    return code >= 0
      ? code
      : statement.failAtLast(pastedCause(character) ?? `'${character}' is not in the GE-600 character set`);
  });
}

function asciiOf(statement: ScriptStatement, text: string): number[] {
  return Array.from(text, (character) => {
    const byte = character.codePointAt(0) ?? 0;
    return byte < 0o200
      ? byte
      : statement.failAtLast(pastedCause(character) ?? `'${character}' is not ASCII; give its frame in octal`);
  });
}

/** Reads one or more octal numbers that match `form`. A number before `*` is the next piece's repeat count. */
function octals(statement: ScriptStatement, form: RegExp, what: string): number[] {
  const values: number[] = [];
  while (statement.peek(1) !== '*' && form.test(statement.peek())) {
    values.push(Number.parseInt(statement.peek(), 8));
    statement.taken++;
  }
  return values.length > 0 ? values : statement.failExpecting(what);
}

const punchesOf = (statement: ScriptStatement, text: string): number[] =>
  bcdOf(statement, text).map((code) => PUNCH_OF_BCD[code]);

export function readDecimalColumns(statement: ScriptStatement): number[] {
  return punchesOf(statement, statement.text('a card', CARD_COLUMNS));
}

export function readBinaryColumns(statement: ScriptStatement): number[] {
  const text = statement.acceptText();
  const columns =
    text === undefined
      ? octals(statement, /^[0-7]{4}$/, 'a text, or columns of 4 octal digits')
      : punchesOf(statement, text);
  return columns.length <= CARD_COLUMNS ? columns : statement.failAtLast(`a card has ${CARD_COLUMNS} columns`);
}

export function readFrames(statement: ScriptStatement): number[] {
  const text = statement.acceptText();
  return text === undefined
    ? octals(statement, /^[0-3][0-7]{2}$/, 'a text, or frames from 000 to 377')
    : asciiOf(statement, text);
}

const NAMED_PIECES: Record<string, (statement: ScriptStatement) => Piece> = {
  codes: (statement) => ({ codes: octals(statement, /^[0-7]{2}$/, 'codes of 2 octal digits') }),
  card(statement) {
    const codes = bcdOf(statement, statement.text('a card', CARD_COLUMNS));
    return filled(codes, BCD_CARD_WORDS, Bcd.blank);
  },
  'binary card': (statement) => filled(pairs(readBinaryColumns(statement)), BINARY_CARD_WORDS, 0),
  frames: (statement) => ({ codes: pairs(readFrames(statement)), fill: NO_FRAME }),
};

function readPiece(statement: ScriptStatement): Piece {
  const text = statement.acceptText();
  if (text !== undefined) return { codes: bcdOf(statement, text) };
  const [digits] = statement.match(/^[0-7]{12}$/) ?? [];
  if (digits) return { codes: (digits.match(/../g) ?? []).map((code) => Number.parseInt(code, 8)), isAligned: true };
  return statement.choose(NAMED_PIECES)?.(statement) ?? statement.failExpecting(`data: ${PIECES}`);
}

/** Reads the repeat count `N *` before a piece. The default is 1. */
function readTimes(statement: ScriptStatement): number {
  if (statement.peek(1) !== '*') return 1;
  const times = statement.integer('a count', 1, MAX_CODES);
  statement.accept('*');
  return times;
}

export function readRecord(statement: ScriptStatement, fill: number = Bcd.blank): Data {
  const codes: number[] = [];
  let piece: Piece;
  do {
    const start = statement.taken;
    const times = readTimes(statement);
    piece = readPiece(statement);
    while (piece.isAligned && codes.length % CHARACTERS_PER_WORD !== 0) codes.push(fill);
    if (codes.length + times * piece.codes.length > MAX_CODES) statement.fail(TOO_LONG, start);
    for (let at = 0; at < times * piece.codes.length; at++) codes.push(piece.codes[at % piece.codes.length]);
  } while (!statement.isCommandEnded && statement.peek() !== ',');
  return { words: packCodes(codes, piece.fill ?? fill), characters: codes.length };
}

export function readRecords(statement: ScriptStatement, fill: number = Bcd.blank): Data[] {
  const records: Data[] = [];
  let words = 0;
  do {
    if (records.length === MAX_RECORD_COUNT) statement.fail(`one command moves ${MAX_RECORD_COUNT} records at most`);
    const record = readRecord(statement, fill);
    records.push(record);
    words += record.words.length;
    if (words > MAX_TRANSFER_WORDS) statement.failAtLast(TOO_LONG);
  } while (statement.accept(','));
  return records;
}
