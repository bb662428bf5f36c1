// One life of a simulated process. All that a service does starts from a message or a timer and ends in a message or a
// file, so holding those is enough to pause it, or to kill it between any two of its steps.

import type { Bus, Cancel, Clock, ServiceContext } from '@gecos/bus';
import type { KillSwitch } from '@gecos/faults';
import { chance } from '@gecos/protocol';

/** A command takes a device three or four steps: its medium, its record, perhaps a special, and its answer. */
const MOST_STEPS_BEFORE_DEATH = 6;

/** Unwinds the stack of a process that has just died. */
class Death extends Error {}

export class ProcessGate implements KillSwitch {
  isDead = false;
  /** The world as the service has it. */
  readonly context: ServiceContext;
  private readonly onDeath: () => void;
  /** It is neither doomed, paused nor dead, so nothing of its work needs holding. */
  private isWell = true;
  private depth = 0;
  private doom: { steps: number; seed: number } | undefined;
  /** What has come while it is paused. */
  private backlog: (() => void)[] | undefined;

  constructor(outer: ServiceContext, onDeath: () => void) {
    this.onDeath = onDeath;
    const bus: Bus = {
      publish: (topic, message) =>
        this.isWell ? outer.bus.publish(topic, message) : this.send(() => outer.bus.publish(topic, message)),
      subscribe: (topic, receive) => this.cancellable(receive, (call) => outer.bus.subscribe(topic, call)),
    };
    const clock: Clock = {
      now: outer.clock.now,
      after: (ms, run) => this.cancellable<void>(run, (call) => outer.clock.after(ms, call)),
      soon: (run) => outer.clock.soon(() => this.enter(run)),
      standStill: (until) => outer.clock.standStill(until),
    };
    this.context = { ...outer, bus, clock };
  }

  /** Has the process die within its next few steps. */
  condemn(seed: number): void {
    this.isWell = false;
    this.doom = { steps: Math.floor(chance(seed, 0) * MOST_STEPS_BEFORE_DEATH), seed };
  }

  die(): void {
    if (this.isDead) return;
    this.isWell = false;
    this.isDead = true;
    this.onDeath();
  }

  pause(): void {
    this.isWell = false;
    this.backlog ??= [];
  }

  resume(): void {
    const { backlog = [] } = this;
    this.backlog = undefined;
    this.isWell = !this.doom && !this.isDead;
    for (const run of backlog) this.enter(run);
  }

  step(change: () => void, tear?: (share: number) => void): void {
    if (this.isDead) return;
    // A caller on a socket comes in by another way, and its stack is not ours to unwind.
    if (!this.doom || this.depth === 0 || this.doom.steps-- > 0) return void change();
    if (chance(this.doom.seed, 1) < 0.5) tear?.(chance(this.doom.seed, 2));
    this.isDead = true;
    throw new Death();
  }

  private send(publish: () => void): void {
    if (this.backlog) this.backlog.push(publish);
    else this.step(publish);
  }

  /** What waits in the backlog must not happen once it has been cancelled. */
  private cancellable<Value>(run: (value: Value) => void, arrange: (call: (value: Value) => void) => Cancel): Cancel {
    let isCancelled = false;
    const cancel = arrange((value) => (this.isWell ? run(value) : this.enter(() => isCancelled || run(value))));
    return () => {
      isCancelled = true;
      cancel();
    };
  }

  private enter(run: () => void): void {
    if (this.isDead) return;
    if (this.backlog) return void this.backlog.push(run);
    this.depth++;
    try {
      run();
    } catch (error) {
      // Whatever tidying up the stack tried on its way out may have thrown in its turn.
      if (!this.isDead) throw error;
    } finally {
      this.depth--;
    }
    if (this.isDead) this.onDeath();
  }
}
