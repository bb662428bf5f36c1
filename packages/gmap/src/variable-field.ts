// Decides which part of a card is its variable field. Text that starts in the field's column is always an operand. Text
// that could be either an operand or a comment is an error, since a wrong guess would assemble a wrong word.

import { COMMENT_COLUMN, FIELD_COLUMN, isSentence, LAST_FIELD_COLUMN, type SourceCard } from './card.ts';
import type { StreamedCard } from './card-stream.ts';
import { quoteSource, SourceError } from './errors.ts';
import { fieldOf } from './field.ts';
import { MAX_FIELD_CHARACTERS } from './limits.ts';
import type { AssemblerOperation, Pass } from './pass.ts';
import { isTagName } from './tag.ts';

const AS_COMMENT = "start a comment with ';' or in column 32";
/** The first tab stop in the comment columns. */
const LAST_COMMENT_COLUMN = 33;

export function takeContinuations(pass: Pass): SourceCard[] {
  const cards: SourceCard[] = [];
  while (pass.stream.peek()?.operation === 'ETC' && pass.operations.get('ETC')?.field === 'text') {
    const taken = pass.stream.take();
    if (!taken) break;
    pass.list(taken);
    if (taken.card.label) pass.errors.add(taken.place, 'ETC takes no label; move it to the card that is continued');
    cards.push(taken.card);
  }
  return cards;
}

export function variableField(
  pass: Pass,
  { card, written, place }: StreamedCard,
  { field: kind }: AssemblerOperation,
): string {
  if (kind === 'text') return card.rest;
  const isAbsent = !written.rest || isComment(pass, card, kind);
  if (kind === 'none') {
    const [word] = card.rest.split(' ');
    const cause = `${card.operation} takes no operand; remove ${quoteSource(word)}, or ${AS_COMMENT}`;
    if (!isAbsent && word) pass.errors.add(place, cause);
    return '';
  }
  const more = takeContinuations(pass);
  if (kind === 'required' && !isAbsent) pass.fieldColumn = card.restColumn;
  if (kind === 'required' && isAbsent && more.length === 0) {
    const where = card.rest ? ` in column ${FIELD_COLUMN}` : '';
    throw new SourceError(
      `${card.operation} needs a variable field; write one${where}, or 0 or ** for a field of zero`,
    );
  }
  const cards = isAbsent ? more : [card, ...more];
  const field = cards.map((it) => fieldOn(pass, it, it === cards.at(-1))).join('');
  if (field.length > MAX_FIELD_CHARACTERS) {
    throw new SourceError(
      `the field has more than ${MAX_FIELD_CHARACTERS} characters; divide it among several operations`,
    );
  }
  return field;
}

/** Whether all that follows the operation is a comment. */
function isComment(pass: Pass, card: SourceCard, kind: AssemblerOperation['field']): boolean {
  const { rest, restColumn, isRestSetOff, isRestInCommentColumns } = card;
  if (rest.startsWith(';')) return true;
  if (!isRestSetOff || restColumn === pass.fieldColumn) return false;
  if (kind === 'required') return isRestInCommentColumns && isSentence(rest);
  if (isRestInCommentColumns) return true;
  if (kind === 'none') return /^[A-Z]/.test(rest);
  if (!isSentence(rest)) return false;

  const [word] = rest.split(/[ ,:]/);
  const advice = `move an operand to column ${FIELD_COLUMN}, and ${AS_COMMENT}`;
  const isSetting = /^(ON|OFF|SAVE|RESTORE)$/.test(word) && /^(INHIB|CRSM)$/.test(card.operation);
  pass.refuseIfSymbols(isSetting ? [] : [word], `${quoteSource(word)} may be an operand or start a comment; ${advice}`);
  return true;
}

function fieldOn(pass: Pass, card: SourceCard, isLast: boolean): string {
  const { field, length } = fieldOf(card.rest);
  if (!field) return field;
  const after = card.rest.slice(length);
  const nextColumn = card.restColumn + length + Math.max(after.search(/\S/), 0);
  const isOpen = field.endsWith(',');

  const reachesIdentification = !after && nextColumn + Number(isOpen) > LAST_FIELD_COLUMN && (isLast || !isOpen);
  if (reachesIdentification && /^\d+$/.test(card.identification)) {
    const what = `${quoteSource(card.identification)} in columns 73-80 may be part of the field or the card's number`;
    throw new SourceError(`${what}; end the field sooner, and continue it with ETC`);
  }

  const isAtCommentColumn = nextColumn >= COMMENT_COLUMN && nextColumn <= LAST_COMMENT_COLUMN;
  const names = symbolsIfContinued(after, isOpen, isAtCommentColumn);
  const cause = `a blank ends the field after ${quoteSource(field)}; join the rest to it, or start a comment with ';'`;
  if (names) pass.refuseIfSymbols(names, cause);
  return field;
}

/** Matches a field that a stray blank has certainly cut short: `LDA A + B`, `LDA A - 1` or `LDA 5 ,DL`. */
const SUM_OR_COMMA = /^ (\+ ?[A-Z0-9.]+|- ?\d+\b)(\S*( {2}|$)| [-+*/;])|^ +, ?[^ ,]/;
/** Matches `LDA A - B`. This is ambiguous, because a comment may also start with one of these signs. */
const SIGN_AND_TERM = /^ [-+*/] ?([A-Z0-9.]+)/;
/** Matches `OCT 1 2`, `LDA 5 DL` or `CALL S (A,B)`, when at most a comment follows. */
const SUBFIELDS = /^ +((?:[-+*/(),.A-Z0-9]| (?=[^ ;]))+)(?: {2}| ?;|$)/;

/**
 * Checks whether the text after a field looks like more of the field. If so, returns the names that would have to be
 * symbols for that reading to hold.
 */
function symbolsIfContinued(after: string, isOpen: boolean, isAtCommentColumn: boolean): string[] | undefined {
  if (SUM_OR_COMMA.test(after)) return [];
  if (isAtCommentColumn || (after.startsWith('  ') && !isOpen)) return undefined;
  const terms = (SIGN_AND_TERM.exec(after) ?? SUBFIELDS.exec(after))?.[1].match(/[A-Z0-9.]+/g);
  return terms?.filter((term) => !/^\.?\d[\d.BDE]*$/.test(term) && !isTagName(term));
}
