import type { TimelineTransfer } from '@gecos/protocol';
import { MAX_TRANSFERS } from '../api.ts';

/** A transfer comes again when it has changed. */
export function merge(
  known: readonly TimelineTransfer[],
  news: readonly TimelineTransfer[],
): readonly TimelineTransfer[] {
  if (news.length === 0) return known;
  const byId = new Map([...known, ...news].map((it) => [it.id, it]));
  return [...byId.values()].sort((a, b) => a.id - b.id).slice(-MAX_TRANSFERS);
}

export const isTroubled = ({ end, isRetry }: TimelineTransfer): boolean =>
  isRetry || !!end?.isError || end?.fault !== undefined;
