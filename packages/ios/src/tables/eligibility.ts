// These functions decide which linked entries may start. Every select routine chooses among those.

import type { LogicalChannel } from './channel.ts';
import type { IoEntry } from './io-tables.ts';

/** Whether the entry is stopped, or another entry holds or has stopped its device. Later entries may pass it. */
function isBlocked(entry: IoEntry): boolean {
  const { holder, stoppedBy } = entry.sct;
  if (entry.stopped || (holder !== undefined && holder !== entry)) return true;
  return stoppedBy !== undefined && stoppedBy !== entry && !entry.servesGepr;
}

export function awaitsSpecial(entry: IoEntry): boolean {
  return entry.sct.unit.specials <= entry.afterSpecial;
}

export function canStart(entry: IoEntry): boolean {
  return entry.state === 'linked' && !isBlocked(entry) && !awaitsSpecial(entry);
}

/** Returns the entries that can start without passing an earlier one for the same device. */
export function firstInLine(channel: LogicalChannel): IoEntry[] {
  const heads: IoEntry[] = [];
  for (const entry of channel.queue) {
    if (!isBlocked(entry) && !heads.some((head) => head.sct === entry.sct)) heads.push(entry);
  }
  return heads.filter(canStart);
}
