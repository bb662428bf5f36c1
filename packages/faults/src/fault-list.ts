// The faults of a run, both planned and injected later by a client, with the counts that decide when each strikes.

import { RefusedError } from '@gecos/bus';
import { type Action, type FaultPlan, type FaultSeed, type FaultSpec, isDue, strikesAllowed } from '@gecos/protocol';
import { MAX_PLANNED_FAULTS } from './plan.ts';

/** When the list is this long, a new fault replaces the oldest one that has made all its strikes. */
const MAX_KEPT = 2 * MAX_PLANNED_FAULTS;

export interface TrackedFault {
  readonly number: number;
  readonly fault: FaultSpec;
  readonly faultSeed: FaultSeed;
  /** The client's id for a fault that it injected. A fault of the plan has none. */
  readonly id?: string;
  /** How many connects its target had received when the fault was added. */
  readonly connectsBefore: number;
  /** How many connects or messages the fault could have struck so far. */
  draws: number;
  /** How many strikes the director has decided on. */
  decided: number;
  /** How many strikes are known to have been made. */
  struck: number;
  /** How many strikes were ordered and never confirmed. */
  missed?: number;
  /** The order that the fault's unit has yet to answer. */
  order?: { number: number; action: Action };
  /** True while a device's fault waits for its `at`, before it is sent to its unit. */
  isDeferred?: boolean;
  /** The last client's request to cancel the fault, and why that failed. */
  cancellation?: { id: string; error?: string };
  isCancelled?: boolean;
  /** The unit's reason, if it refused the fault. */
  refusal?: string;
}

export const isExhausted = (it: TrackedFault): boolean =>
  it.refusal !== undefined || !!it.isCancelled || it.struck + (it.missed ?? 0) >= strikesAllowed(it.fault);

/** Returns the machine time before which a fault does not strike. */
export const startOf = ({ at = 0 }: FaultSpec): number => Math.ceil(1e6 * at);

export interface SavedFaultList {
  all: TrackedFault[];
  connects: [target: string, count: number][];
  numbered: number;
  orders: number;
}

export class FaultList {
  all: TrackedFault[];
  /** By target: how many connects it has received. */
  private readonly connects: Map<string, number>;
  private numbered: number;
  private orders: number;
  private readonly now: () => number;

  /** `now` returns the machine time. */
  constructor({ seed, faults }: FaultPlan, now: () => number, saved?: SavedFaultList) {
    this.now = now;
    this.orders = saved?.orders ?? 0;
    this.connects = new Map(saved?.connects);
    this.numbered = saved?.numbered ?? 0;
    this.all = saved?.all ?? faults.map((fault, index) => this.track(fault, [seed, index]));
  }

  save(): SavedFaultList {
    return { all: this.all, connects: [...this.connects], numbered: this.numbered, orders: this.orders };
  }

  /** Returns the number for a new order. It is higher than any fault's, which `skipTo` relies on. */
  nextOrder(): number {
    this.orders = Math.max(this.orders, this.numbered) + 1;
    return this.orders;
  }

  /** If the list does not know of this order, its record was lost. New faults and orders then get higher numbers. */
  skipTo(order: number): void {
    if (order > this.orders) this.numbered = Math.max(this.numbered, order);
  }

  add(id: string, fault: FaultSpec, seed: number): TrackedFault {
    if (this.all.length >= MAX_KEPT) {
      const exhausted = this.all.find(isExhausted);
      if (!exhausted) throw new RefusedError(`${MAX_KEPT} faults are waiting to strike`);
      this.all = this.all.filter((it) => it !== exhausted);
    }
    const tracked = this.track(fault, [seed, 0], id);
    this.all.push(tracked);
    return tracked;
  }

  find(number: number): TrackedFault | undefined {
    return this.all.find((it) => it.number === number);
  }

  countConnect(targets: readonly string[]): void {
    for (const target of targets) this.connects.set(target, (this.connects.get(target) ?? 0) + 1);
  }

  /** How many more connects the fault's target must receive, for its `after`. */
  connectsToGo({ fault, connectsBefore }: TrackedFault): number {
    return Math.max(0, (fault.after ?? 0) + connectsBefore - (this.connects.get(fault.target) ?? 0));
  }

  /** Whether the target's latest connect is one of those that `after` lets pass. */
  sparesLatestConnect({ fault: { target, after = 0 }, connectsBefore }: TrackedFault): boolean {
    return after > 0 && (this.connects.get(target) ?? 0) <= after + connectsBefore;
  }

  isTime({ fault }: TrackedFault): boolean {
    return fault.at === undefined || this.now() >= startOf(fault);
  }

  hasBegun(tracked: TrackedFault): boolean {
    return !tracked.isCancelled && this.connectsToGo(tracked) === 0 && this.isTime(tracked);
  }

  /** Decides whether a fault strikes one connect or message, and counts the decision. */
  decide(tracked: TrackedFault): boolean {
    const { rate, times } = tracked.fault;
    if (!this.hasBegun(tracked) || !isDue({ rate, times }, tracked.faultSeed, tracked.draws++, tracked.decided))
      return false;
    tracked.decided++;
    return true;
  }

  /**
   * Returns the fault that made a reported strike. If the device did not report the fault's number, returns the
   * likeliest.
   */
  causeOf(targets: readonly string[], kind: string, number?: number): TrackedFault | undefined {
    const ofKind = this.all.filter((it) => it.fault.kind === kind && targets.includes(it.fault.target));
    const named = ofKind.find((it) => it.number === number);
    if (named) return named;
    const fits = ofKind.filter((it) => !isExhausted(it));
    const begun = fits.filter((it) => this.hasBegun(it));
    // Prefer a fault without a rate. One with a rate may never run out, and would be credited with every later strike.
    return begun.find((it) => it.fault.rate === undefined) ?? begun.at(0) ?? fits.at(0);
  }

  private track(fault: FaultSpec, faultSeed: FaultSeed, id?: string): TrackedFault {
    const connectsBefore = this.connects.get(fault.target) ?? 0;
    return { number: ++this.numbered, fault, faultSeed, id, connectsBefore, draws: 0, decided: 0, struck: 0 };
  }
}
