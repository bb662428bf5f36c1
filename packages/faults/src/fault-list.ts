// The faults of a run, those of the plan and those that came later, and how far each has got.

import { RefusedError } from '@gecos/bus';
import { type Dice, type Fault, type FaultPlan, isDue, strikesAllowed } from '@gecos/protocol';
import { MAX_PLANNED_FAULTS } from './plan.ts';

/** Past this, the oldest that has made all its strikes is forgotten. */
const MAX_KEPT = 2 * MAX_PLANNED_FAULTS;

export interface KnownFault {
  readonly number: number;
  readonly fault: Fault;
  readonly dice: Dice;
  /** The client's name for one that came later. */
  readonly id?: string;
  /** The connects that its target had received when it came. */
  readonly connectsBefore: number;
  /** The connects or messages that it has had a chance at. */
  draws: number;
  /** Strikes that the processor has decided on, and those that it knows to have been made. */
  decided: number;
  struck: number;
  isArming?: boolean;
  /** Why its unit would not take it. */
  refusal?: string;
}

export const isSpent = (it: KnownFault): boolean => it.refusal !== undefined || it.struck >= strikesAllowed(it.fault);

export class FaultList {
  all: KnownFault[];
  /** By target. */
  private readonly connects = new Map<string, number>();
  private numbered = 0;

  constructor({ seed, faults }: FaultPlan) {
    this.all = faults.map((fault, index) => this.known(fault, [seed, index]));
  }

  add(id: string, fault: Fault, seed: number): KnownFault {
    if (this.all.length >= MAX_KEPT) {
      const spent = this.all.find(isSpent);
      if (!spent) throw new RefusedError(`${MAX_KEPT} faults are waiting to strike`);
      this.all = this.all.filter((it) => it !== spent);
    }
    const known = this.known(fault, [seed, 0], id);
    this.all.push(known);
    return known;
  }

  countConnect(targets: readonly string[]): void {
    for (const target of targets) this.connects.set(target, (this.connects.get(target) ?? 0) + 1);
  }

  hasBegun({ fault, connectsBefore }: KnownFault): boolean {
    return (this.connects.get(fault.target) ?? 0) - connectsBefore >= (fault.after ?? 0);
  }

  /** Gives a fault its chance at one connect or message. */
  decide(known: KnownFault): boolean {
    const { rate, times } = known.fault;
    if (!this.hasBegun(known) || !isDue({ rate, times }, known.dice, known.draws++, known.decided)) return false;
    known.decided++;
    return true;
  }

  /** The fault that made a strike. If the device has not told its number, it is the likeliest that can have. */
  blame(targets: readonly string[], kind: string, number?: number): KnownFault | undefined {
    const fits = this.all.filter((it) => it.fault.kind === kind && targets.includes(it.fault.target) && !isSpent(it));
    const named = fits.find((it) => it.number === number);
    if (named) return named;
    const begun = fits.filter((it) => this.hasBegun(it));
    // One with a rate may never be spent, and would take the blame for all that follow it.
    return begun.find((it) => it.fault.rate === undefined) ?? begun.at(0) ?? fits.at(0);
  }

  private known(fault: Fault, dice: Dice, id?: string): KnownFault {
    const connectsBefore = this.connects.get(fault.target) ?? 0;
    return { number: ++this.numbered, fault, dice, id, connectsBefore, draws: 0, decided: 0, struck: 0 };
  }
}
