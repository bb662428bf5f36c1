// The faults of a run, both planned and injected later by a client, with the counts that decide when each strikes.

import { RefusedError } from '@gecos/bus';
import { type FaultPlan, type FaultSeed, type FaultSpec, isDue, strikesAllowed } from '@gecos/protocol';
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
  /** True while the fault is on its way to its unit. */
  isArming?: boolean;
  /** The unit's reason, if it refused the fault. */
  refusal?: string;
}

export const isExhausted = (it: TrackedFault): boolean =>
  it.refusal !== undefined || it.struck >= strikesAllowed(it.fault);

export interface SavedFaultList {
  all: TrackedFault[];
  connects: [target: string, count: number][];
  numbered: number;
}

export class FaultList {
  all: TrackedFault[];
  /** By target: how many connects it has received. */
  private readonly connects: Map<string, number>;
  private numbered: number;

  constructor({ seed, faults }: FaultPlan, saved?: SavedFaultList) {
    this.connects = new Map(saved?.connects);
    this.numbered = saved?.numbered ?? 0;
    this.all = saved?.all ?? faults.map((fault, index) => this.track(fault, [seed, index]));
  }

  save(): SavedFaultList {
    return { all: this.all, connects: [...this.connects], numbered: this.numbered };
  }

  /** The next fault that is added gets a higher number than this. */
  skipTo(number: number): void {
    this.numbered = Math.max(this.numbered, number);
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

  countConnect(targets: readonly string[]): void {
    for (const target of targets) this.connects.set(target, (this.connects.get(target) ?? 0) + 1);
  }

  /** Whether the fault's target has received the connects that `after` asks for. */
  hasBegun({ fault, connectsBefore }: TrackedFault): boolean {
    return (this.connects.get(fault.target) ?? 0) - connectsBefore >= (fault.after ?? 0);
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
    const fits = this.all.filter(
      (it) => it.fault.kind === kind && targets.includes(it.fault.target) && !isExhausted(it),
    );
    const named = fits.find((it) => it.number === number);
    if (named) return named;
    const begun = fits.filter((it) => this.hasBegun(it));
    // Prefer a fault without a rate. One with a rate may never run out, and would be credited with every later strike.
    return begun.find((it) => it.fault.rate === undefined) ?? begun.at(0) ?? fits.at(0);
  }

  private track(fault: FaultSpec, faultSeed: FaultSeed, id?: string): TrackedFault {
    const connectsBefore = this.connects.get(fault.target) ?? 0;
    return { number: ++this.numbered, fault, faultSeed, id, connectsBefore, draws: 0, decided: 0, struck: 0 };
  }
}
