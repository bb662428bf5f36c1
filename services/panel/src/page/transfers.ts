import type { Transfer } from '@gecos/protocol';
import { MAX_TRANSFERS } from '../api.ts';

/** A transfer comes again when it has changed. */
export function merge(known: readonly Transfer[], news: readonly Transfer[]): readonly Transfer[] {
  if (news.length === 0) return known;
  const byId = new Map([...known, ...news].map((it) => [it.id, it]));
  return [...byId.values()].sort((a, b) => a.id - b.id).slice(-MAX_TRANSFERS);
}

export const isTroubled = ({ end, isRetry }: Transfer): boolean =>
  isRetry || !!end?.isError || end?.fault !== undefined;
