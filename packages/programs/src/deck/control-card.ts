// Parses a control card: `$`, blanks, a name, blanks, and fields separated by commas. A blank that is not next to a
// comma ends the fields, and the rest of the card is a comment.

import { FILE_CARDS } from '@gecos/executive';

/** An error on a line of a deck. */
export class DeckError extends Error {
  override readonly name = 'DeckError';
  readonly line: number;

  constructor(line: number, cause: string) {
    super(cause);
    this.line = line;
  }
}

const NAMES = [
  'SNUMB',
  'IDENT',
  'COMMENT',
  'LIMITS',
  'GMAP',
  'EXECUTE',
  'OBJECT',
  'DKEND',
  'OPTION',
  'LOWLOAD',
  'ENTRY',
  'USE',
  'LIBRARY',
  'CONVER',
  'PROGRAM',
  ...FILE_CARDS,
  'ETC',
  'ENDCOPY',
  'ENDJOB',
] as const;

type CardName = (typeof NAMES)[number];

export interface ControlCard {
  line: number;
  /** Undefined if `word` is not the name of a control card. */
  name: CardName | undefined;
  word: string;
  /** The text after the name. */
  text: string;
}

const SIGNIFICANT_LETTERS = 6;
const LAST_FIELD_COLUMN = 72;

/** The most text of a card with its `$ ETC`s. */
export const MAX_CARD_CHARACTERS = 1000;

export const END_OF_DECK = '***EOF';

/** Returns undefined for a data card, even one such as `$100` or `$ 100`. */
export function readControlCard(card: string, line: number): ControlCard | undefined {
  // Columns 73-80 hold a sequence number, unless the text runs on into them.
  const fields = card[LAST_FIELD_COLUMN - 1] === ' ' ? card.slice(0, LAST_FIELD_COLUMN) : card;
  const [, word, text] = /^\$ +([A-Z]\S*) *(.*?) *$/.exec(fields) ?? [];
  if (word === undefined) return undefined;
  const key = word.slice(0, SIGNIFICANT_LETTERS);
  const name = /^[A-Z]+$/.test(word) ? NAMES.find((it) => it.slice(0, SIGNIFICANT_LETTERS) === key) : undefined;
  return { line, name, word, text };
}

/** Returns the card's fields without the comment. An `$ IDENT` is free text, so it has no comment. */
function operandOf({ name, text }: ControlCard): string {
  return name === 'IDENT' ? text : text.replace(/ *, */g, ',').split(' ')[0];
}

export function fieldsOf(card: ControlCard): string[] {
  return operandOf(card).split(',');
}

/** Returns true if the card's fields end with a comma and are not too long, so that a `$ ETC` may continue them. */
export function isContinued(card: ControlCard): boolean {
  return card.name !== 'COMMENT' && card.text.length <= MAX_CARD_CHARACTERS && operandOf(card).endsWith(',');
}

/** Returns true if the card is a `$ DATA` with COPY, after which all cards are data until `$ ENDCOPY`. */
export function asksForCopy(card: ControlCard): boolean {
  return card.name === 'DATA' && fieldsOf(card).includes('COPY');
}

export function continueCard(card: ControlCard, etc: ControlCard): ControlCard {
  return { ...card, text: operandOf(card) + etc.text };
}

/** Returns true if GEIN would treat this card as the end of a job, given the `earlier` cards. */
export function endsJob(text: string, earlier: readonly string[]): boolean {
  return text.startsWith(END_OF_DECK) || (readControlCard(text, 0)?.name === 'ENDJOB' && !isCopyOpen(earlier));
}

function isCopyOpen(texts: readonly string[]): boolean {
  let last: ControlCard | undefined;
  for (const text of texts) {
    const card = readControlCard(text, 0);
    if (text.startsWith(END_OF_DECK) || card?.name === 'ENDCOPY') last = undefined;
    else if (last && card?.name === 'ETC' && isContinued(last)) last = continueCard(last, card);
    else if (card && !(last && asksForCopy(last))) last = card;
  }
  return last !== undefined && asksForCopy(last);
}

export function unknownCard({ line, word }: ControlCard): DeckError {
  const cause = `$ ${word} is not a control card; use one of ${NAMES.join(', ')}, or put data like it under $ DATA with COPY`;
  return new DeckError(line, cause);
}

export function wholeNumber(card: ControlCard, field: string, what: string, least: number, most: number): number {
  if (/^\d+$/.test(field) && Number(field) >= least && Number(field) <= most) return Number(field);
  throw new DeckError(card.line, `$ ${card.name}: ${what} must be a number from ${least} to ${most}, not '${field}'`);
}

export function refuseExtraFields(card: ControlCard, most: number): void {
  const extra = fieldsOf(card).slice(most).find(Boolean);
  if (extra) throw new DeckError(card.line, `$ ${card.name} has ${most} fields at most; '${extra}' is one too many`);
}
