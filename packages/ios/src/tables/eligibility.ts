// Which linked entries may start. Every select routine chooses among these.

import type { LogicalChannel } from './channel.ts';
import type { IoEntry } from './io-tables.ts';

/** The entry is stopped, or its device is another's for now. It keeps no place in line. */
function isBarred(entry: IoEntry): boolean {
  const { holder, stoppedBy } = entry.sct;
  if (entry.stopped || (holder !== undefined && holder !== entry)) return true;
  return stoppedBy !== undefined && stoppedBy !== entry && !entry.servesGepr;
}

export function awaitsSpecial(entry: IoEntry): boolean {
  return entry.sct.unit.specials <= entry.afterSpecial;
}

export function canStart(entry: IoEntry): boolean {
  return entry.state === 'linked' && !isBarred(entry) && !awaitsSpecial(entry);
}

/** The entries that can start without passing an earlier one for the same device. */
export function firstInLine(channel: LogicalChannel): IoEntry[] {
  const heads: IoEntry[] = [];
  for (const entry of channel.queue) {
    if (!isBarred(entry) && !heads.some((head) => head.sct === entry.sct)) heads.push(entry);
  }
  return heads.filter(canStart);
}
