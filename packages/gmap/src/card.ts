// Converts a source line to a card, as the card reader would, and splits the card into its fields.

import { bcdCode, CARD_COLUMNS, TAB_STOP } from '@gecos/ge600';

export interface SourceLine {
  text: string;
  /** Its line in the user's file. */
  line: number;
}

export interface SourceCard {
  line: number;
  /** The whole card, for the listing. */
  text: string;
  label: string;
  /** The alignment in column 7: E, O, 8 or empty. */
  alignment: string;
  /** The operation. It is empty on a remark, a blank card or a card with only a label. */
  operation: string;
  /** The variable field and the comment. */
  rest: string;
  /** The column in which `rest` starts. */
  restColumn: number;
  /** More than a tab's width of blanks precede `rest`, and it starts past column 16. */
  isRestSetOff: boolean;
  isRestInCommentColumns: boolean;
  /** The sequence number that was removed from columns 73-80. */
  identification: string;
}

export const FIELD_COLUMN = 16;
const ALIGNMENT_INDEX = 6;
export const LAST_FIELD_COLUMN = 72;
/** Comments start in column 32, or a little before it. */
export const COMMENT_COLUMN = 30;

/**
 * Converts a line to upper case and expands tabs. A character that cannot be punched becomes a blank or `#`, and is
 * reported in `problem`.
 */
export function punch(typed: string): { text: string; problem?: string } {
  let text = '';
  let problem: string | undefined;
  for (const character of typed) {
    if (character === ' ' || character === '\t') {
      const width = character === ' ' ? 1 : TAB_STOP - (text.length % TAB_STOP);
      if (text.length < CARD_COLUMNS) text += ' '.repeat(width);
    } else if (text.length >= CARD_COLUMNS) {
      problem ??= `the line goes past column ${CARD_COLUMNS}; shorten it, or continue its field with ETC`;
      break;
    } else if (bcdCode(character) >= 0) text += character.toUpperCase();
    else {
      problem ??= `${nameOf(character)} in column ${text.length + 1} is not in the GE-600 character set; remove or replace it`;
      text += /\s/.test(character) ? ' ' : '#';
    }
  }
  return { text: text.trimEnd(), problem };
}

function nameOf(character: string): string {
  const code = `U+${character.codePointAt(0)?.toString(16).toUpperCase().padStart(4, '0')}`;
  return /[\p{L}\p{N}\p{P}\p{S}]/u.test(character) ? `'${character}' (${code})` : code;
}

export function isRemark({ label, operation }: SourceCard): boolean {
  return !label && !operation;
}

/** Whether text starts as a sentence does: a word, one blank, and more. `A, B` alone is two subfields. */
export function isSentence(text: string): boolean {
  return /^[A-Z]+[,:]? \S/.test(text) && !/^[A-Z]+, [^ ]+( {2}|$)/.test(text);
}

export function splitCard({ text, line }: SourceLine, isOperation: (name: string) => boolean): SourceCard {
  let body = /^ *\*/.test(text) ? '' : withoutIdentification(text);
  const identification = body && text.slice(body.length).trim();
  const alignment = alignmentOf(body, isOperation);
  if (alignment) body = `${body.slice(0, ALIGNMENT_INDEX)} ${body.slice(ALIGNMENT_INDEX + 1)}`;

  const [, label, indent, word, gap, tail] = /^(\S*)( *)(\S*)( *)(.*)$/.exec(body) ?? [];
  const operationColumn = label.length + indent.length + 1;
  const restColumn = operationColumn + word.length + gap.length;
  return {
    line,
    text,
    label,
    alignment,
    operation: operationColumn > LAST_FIELD_COLUMN ? '' : word,
    rest: restColumn > LAST_FIELD_COLUMN ? '' : tail,
    restColumn,
    isRestSetOff: gap.length > TAB_STOP && restColumn > FIELD_COLUMN,
    isRestInCommentColumns: restColumn >= COMMENT_COLUMN && operationColumn < FIELD_COLUMN,
    identification,
  };
}

/** Free text may run on into columns 73-80, so they are cut only when they look like a card's serial number. */
function withoutIdentification(text: string): string {
  if (!/^[A-Z0-9. ]*\d$/.test(text.slice(LAST_FIELD_COLUMN))) return text;
  const isFullCard = text.length === CARD_COLUMNS && /^.{6}[ EO8]\S.*\d{3}$/.test(text);
  return isFullCard || text[LAST_FIELD_COLUMN - 1] === ' ' ? text.slice(0, LAST_FIELD_COLUMN).trimEnd() : text;
}

/** With free spacing an operation such as EQU or ORG may itself start in column 7. */
function alignmentOf(text: string, isOperation: (name: string) => boolean): string {
  const [, label, letter, gap, word] = /^(?=\S* *(?<=^.{6})[EO8])(.{6})(.)( *)(\S+)/.exec(text) ?? [];
  if (letter === undefined || !isOperation(word)) return '';
  if (!label.endsWith(' ')) return gap ? '' : letter;
  return isOperation(gap ? letter : letter + word) ? '' : letter;
}
