import type { TimelineTransfer } from '@gecos/protocol';
import { MAX_TRANSFERS } from '../api.ts';

/** Merges new transfers into the known ones by ID, since the panel sends a transfer again whenever it changes. */
export function merge(
  known: readonly TimelineTransfer[],
  updates: readonly TimelineTransfer[],
): readonly TimelineTransfer[] {
  if (updates.length === 0) return known;
  const byId = new Map([...known, ...updates].map((it) => [it.id, it]));
  return [...byId.values()].sort((a, b) => a.id - b.id).slice(-MAX_TRANSFERS);
}

export const isTroubled = ({ end, isRetry }: TimelineTransfer): boolean =>
  isRetry || !!end?.isError || end?.fault !== undefined;
