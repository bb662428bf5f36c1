// The start of an epoch: every unit gets `begin`, and the card reader says which decks the last boot left in it.

import type { StoredDeck, StoredJob, StoredWork } from '@gecos/journal';
import { isMountedDeck, type SavedPrograms } from '@gecos/programs';
import { type Action, type ActionResult, MAX_DECKS_LISTED } from '@gecos/protocol';

/** Returns true for a deck that a client sent to the card reader. */
export const isStacked = ({ id, file }: StoredDeck): boolean => !file && !isMountedDeck(id);

export const nameOf = ({ report }: StoredJob): string => `${report.snumb} (${report.source})`;

/** Returns the part of `begin` that is for the system's card reader. */
export function hopperOrders(work: StoredWork, keepsDecks: boolean): Partial<Extract<Action, { do: 'begin' }>> {
  const finished = work.decks.filter((deck) => isStacked(deck) && deck.isFinished).map(({ id }) => id);
  return { keepsDecks, reread: work.canReread, finished };
}

/** Returns what the resident programs start with, given the decks that the reader has put back in its hopper. */
export function startingWork(
  work: StoredWork,
  left: ActionResult['decks'] = [],
  notify: (message: string) => void,
): SavedPrograms {
  const inHopper = left.filter(({ path }) => path === undefined);
  const isListCut = left.length >= MAX_DECKS_LISTED && inHopper.length > 0;
  const isGone = (deck: StoredDeck): boolean =>
    isStacked(deck) && (deck.isFinished || !(isListCut || inHopper.some(({ id }) => id === deck.id)));
  for (const { id, name } of work.decks.filter((deck) => isGone(deck) && !deck.isFinished)) {
    const jobs = work.jobs.filter((job) => job.deck.id === id && !job.listing).map(nameOf);
    notify(
      `${name} is no longer in the card reader, so the rest of it is not run${jobs.length > 0 ? `: ${jobs.join(', ')}` : ''}`,
    );
  }
  const unread = inHopper
    .filter(({ id }) => !work.decks.some((deck) => deck.id === id))
    .map(({ id, name }) => ({ id, name, begun: 0, isFinished: false, hasLostMedia: false }));
  const decks = [...work.decks.filter((deck) => !isGone(deck)), ...unread].map((deck) => ({
    ...deck,
    hasLostMedia: deck.hasLostMedia || work.hasUsedMedia,
  }));
  return { work: { ...work, decks, hasUsedMedia: false }, hasUnlistedDecks: isListCut && work.hasUsedMedia };
}
