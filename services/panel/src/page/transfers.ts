import type { Transfer } from '@gecos/bus';

/** All that the page remembers, however long it stays open. */
export const MAX_TRANSFERS = 2000;

/** A transfer comes again when it has changed. */
export function merge(known: readonly Transfer[], news: readonly Transfer[]): readonly Transfer[] {
  if (news.length === 0) return known;
  const byId = new Map([...known, ...news].map((it) => [it.id, it]));
  return [...byId.values()].sort((a, b) => a.id - b.id).slice(-MAX_TRANSFERS);
}

export const isTroubled = ({ end, isRetry }: Transfer): boolean =>
  isRetry || !!end?.isError || end?.fault !== undefined;
