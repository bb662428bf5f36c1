// The duplicate check, which makes connects and operator actions idempotent.
//
// The processor sends each message again until it gets a reply, and the bus may duplicate or delay any message. So the
// processor numbers them, and a unit deduplicates them against the last number in its durable record. That number is
// committed together with the work, so the check still holds after the unit's process is killed.
//
// Fencing has two parts. The epoch (the number of the processor's boot) is a fencing token: unit.ts rejects a message
// with an old epoch before it gets here. Within an epoch, `fenceConnects` shuts out abandoned connects.

import type { Ledger } from './ledger.ts';

interface Numbered {
  epoch: number;
  number: number;
}

/** A new connect is to be executed, a duplicate gets the recorded answer again, and a stale one is ignored. */
export function checkForDuplicate(ledger: Ledger, { epoch, number }: Numbered): 'new' | 'duplicate' | 'stale' {
  if (epoch > ledger.epoch || number > ledger.connect) return 'new';
  return number === ledger.connect ? 'duplicate' : 'stale';
}

/** The duplicate check for operator actions, which are numbered separately from connects. */
export function isNewAction(ledger: Ledger, { epoch, number }: Numbered): boolean {
  return epoch > ledger.epoch || number > ledger.action;
}

/** Makes sure that no connect numbered `through` or lower runs from now on, even if it is still on its way. */
export function fenceConnects(ledger: Ledger, through: number): void {
  if (through < ledger.connect) return;
  ledger.connect = through;
  ledger.answer = undefined;
  ledger.waiting = undefined;
}
