// Finds the cards that ask for a card reader or a paper tape reader, even when they are mistyped. A job that is rejected
// for the typing error still has its deck or tape in that reader.

import { type BatchJob, READER_CARDS, type UnreadMedia } from '@gecos/executive';
import { type ControlCard, fieldsOf, readControlCard } from '../deck/control-card.ts';

/**
 * Returns the reader card of which `word` may be a misspelling: it has all of that name's letters but one, in any
 * order.
 */
function guessReaderCard(word: string): string {
  const isLike = (name: string): boolean => [...name].filter((letter) => !word.includes(letter)).length <= 1;
  return Object.keys(READER_CARDS).find((name) => word.length <= name.length + 1 && isLike(name)) ?? '';
}

/** Call it for every control card, including those after a job's first error. */
export function noteReaderCard(unread: UnreadMedia, job: BatchJob, card: ControlCard): void {
  const [code, unit] = fieldsOf(card);
  const isPunchAsInput = card.name === 'PPTP' && code === 'IN';
  const type = READER_CARDS[isPunchAsInput ? 'PPTR' : (card.name ?? guessReaderCard(card.word))];
  if (type) unread.expect(job, card.line, type, unit);
}

/** Call it for a card that is neither data nor a control card. It may be a `$ READ` with misplaced blanks. */
export function noteStrayCard(unread: UnreadMedia, job: BatchJob, text: string, line: number): void {
  const card = readControlCard(text.replace(/^ *\$? */, '$ '), line);
  if (card) noteReaderCard(unread, job, card);
}
