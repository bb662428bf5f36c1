// The things that can be wrong with a line of a deck, and their messages.

import { CARD_COLUMNS, octal } from '@gecos/ge600';
import { printable } from '../text.ts';
import { RAW_DIGITS, RAW_PREFIX } from './card.ts';
import { ENDLESS_UNITS } from './text-lines.ts';

export interface CardFlaw {
  /** Counts from 1. It is the card's column for a line of text, and the position in the line for `~raw`. */
  column: number;
  cause: string;
  wayOut: string;
  /** True if dropping what lies past column 80 would fix the line. */
  isCuttable?: boolean;
}

export interface FlawSource {
  name: string;
  line: number;
  /** How the user asks for long lines to be cut, such as `use --cut`. */
  howToCut: string;
}

/** A file's name comes from a client, and is cut so that the message fits on the bus. */
const MAX_NAME_CHARACTERS = 1024;

/** Suggested replacements for the characters outside the set that keyboards and word processors most often produce. */
const SUBSTITUTES: readonly (readonly [characters: string, substitute: string])[] = [
  ['{', "'[' or '('"],
  ['}', "']' or ')'"],
  ['|', "'!' or '/'"],
  ['~\u2013\u2014\u2212', "'-'"],
  ['`\u2018\u2019', `"'"`],
  ['\u201c\u201d', `'"'`],
  ['\u2191', "'^'"],
  ['\u2190', "'_'"],
  ['\u00a0', 'a plain blank'],
];

export function describeFlaw(flaw: CardFlaw, { name, line, howToCut }: FlawSource): string {
  const file = printable(name).slice(-MAX_NAME_CHARACTERS);
  const orCut = flaw.isCuttable ? `, or ${howToCut} to drop the excess` : '';
  return `${file}:${line}:${flaw.column}: ${flaw.cause}; ${flaw.wayOut}${orCut}`;
}

export function noPunchFlaw(character: string, column: number): CardFlaw {
  if (character === '\0') return { column, cause: 'a zero byte is not text', wayOut: 'check that the file is a deck' };
  const substitute = SUBSTITUTES.find(([characters]) => characters.includes(character))?.[1];
  const isVisible = /[\p{L}\p{N}\p{P}\p{S}]/u.test(character);
  const shown = isVisible ? `'${character}'` : `U+${hex(character.codePointAt(0) ?? 0, 4)}`;
  return {
    column,
    cause: `${shown} has no punch in the GE-600 character set`,
    wayOut: substitute ? `use ${substitute}` : 'remove or replace it',
  };
}

export function encodingFlaw(unit: number, column: number): CardFlaw {
  const cause = `0x${hex(unit, 2)} is not a character in UTF-8 or UTF-16`;
  return { column, cause, wayOut: 'remove it, or check that the file is a deck' };
}

export function longLineFlaw(column: number): CardFlaw {
  return { column, cause: `the line goes past column ${CARD_COLUMNS}`, wayOut: 'shorten it', isCuttable: true };
}

export function endlessLineFlaw(): CardFlaw {
  return {
    column: CARD_COLUMNS + 1,
    cause: `the line has no end in ${ENDLESS_UNITS / 2 ** 20} Mi characters, so the rest of the file is not read`,
    wayOut: 'check that the file is a deck',
  };
}

export function malformedRawFlaw(column: number): CardFlaw {
  return { column, cause: `an octal digit is missing after ${RAW_PREFIX}`, wayOut: 'give four for each column' };
}

/** The flaw of a column whose punches are not a character, which only a `~raw` line can have. `index` counts from 0. */
export function nonCharacterFlaw(punches: number, index: number): CardFlaw {
  return {
    column: RAW_PREFIX.length + RAW_DIGITS * index + 1,
    cause: `the punches ${octal(punches, RAW_DIGITS)} in card column ${index + 1} are not a character`,
    wayOut: 'correct them, or read the card as binary',
  };
}

function hex(value: number, digits: number): string {
  return value.toString(16).toUpperCase().padStart(digits, '0');
}
