// What a unit's record holds: all that it needs to answer a repeat as it answered the first time.

import { type Answered, actionResult, answerFields, armedFault, natural, unitCondition } from '@gecos/protocol';
import * as z from 'zod';

export const ledgerSchema = z.object({
  epoch: natural,
  /** The last connect that was begun, or the number of a later fence. */
  connect: natural,
  /** That connect's answer. Its data is kept beside the JSON. */
  answer: answerFields.optional(),
  /** For a connect that waits for a person: the order that waits, and the time that the one before it took. */
  waiting: z
    .object({ order: natural, micros: natural, fault: z.string().optional(), faultNumber: natural.optional() })
    .optional(),
  /** A lost interrupt: the answer is kept back from every issue up to this one. */
  withheldThrough: natural.optional(),

  /** The last action, and its result. */
  action: natural,
  result: actionResult,
  /** The action that mounted the present medium. */
  mount: natural,

  /** The latest machine time heard of. */
  at: natural,
  specialsRaised: natural,
  lastSpecialAt: natural,
  /** The machine times of the last specials raised, which the processor has not yet acknowledged. */
  specialsPending: z.array(natural),

  /** Why the record had to be made anew in mid-boot. Connects are refused with it until the job at stake has ended. */
  damage: z.string().optional(),

  condition: unitCondition,
  /** The machine time at which a `busy` fault ends. */
  busyUntil: natural,
  connectsReceived: natural,
  /** Faults that came by an action, each under a name that no other has. Their `after` counts from the boot. */
  armed: z.record(z.string(), armedFault).optional(),
  /** Strikes on this unit, by the fault's name or its place in the plan. */
  strikes: z.record(z.string(), natural),

  device: z.unknown(),
});

export type Ledger = z.output<typeof ledgerSchema>;

export function freshLedger(epoch: number, device: unknown): Ledger {
  return {
    epoch,
    connect: 0,
    action: 0,
    result: {},
    mount: 0,
    at: 0,
    specialsRaised: 0,
    lastSpecialAt: 0,
    specialsPending: [],
    condition: 'ready',
    busyUntil: 0,
    connectsReceived: 0,
    strikes: {},
    device,
  };
}

/** Whether the unit has told the processor of work that this ledger does not have. */
export function isBehind(ledger: Ledger, epoch: number, { connect, action, special }: Answered): boolean {
  if (epoch !== ledger.epoch) return epoch > ledger.epoch && connect + action + special > 0;
  return connect > ledger.connect || action > ledger.action || special > ledger.specialsRaised;
}

/** Specials happen in the order of their numbers, so none is set before an earlier one. */
export function raiseSpecial(ledger: Ledger, at: number): void {
  ledger.specialsRaised++;
  ledger.lastSpecialAt = Math.max(ledger.lastSpecialAt, Math.round(at));
  ledger.specialsPending.push(ledger.lastSpecialAt);
}

/** The count that a status carries. The special that ends a rewind is sent early, and is left out until its time. */
export function specialsBy(ledger: Ledger, at: number): number {
  return ledger.specialsRaised - (ledger.lastSpecialAt > at ? 1 : 0);
}
