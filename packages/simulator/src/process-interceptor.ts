// Stands between a simulated process and its bus, clock and files, from one start until it is killed. Everything that a
// service does starts from a message or a timer, and ends in a message or a file write. Intercepting those is enough to
// pause the service, or to kill it between any two of its steps.

import type { Bus, Cancel, Clock, ServiceContext } from '@gecos/bus';
import type { KillSwitch } from '@gecos/faults';
import { chance } from '@gecos/protocol';

/**
 * A device takes three or four steps for one command: it writes its medium and its record, may send a special
 * interrupt, and answers.
 */
const MAX_STEPS_BEFORE_KILL = 6;

/** Thrown to unwind the stack of a process that has just been killed. */
class ProcessKilled extends Error {}

export class ProcessInterceptor implements KillSwitch {
  isDead = false;
  /** The label of the step at which the process was killed, unless that was between two turns. */
  diedAt: string | undefined;
  /** The context to give the service. Its bus and clock pass through this interceptor. */
  readonly context: ServiceContext;
  private readonly onDeath: () => void;
  /** True while the process is not paused, dead or about to be killed. Its calls then pass straight through. */
  private isUnaffected = true;
  private depth = 0;
  private pauses = 0;
  private pendingKills: { steps: number; seed: number; from?: RegExp }[] = [];
  /** The messages and timers that are held while the process is paused. It is undefined at other times. */
  private backlog: (() => void)[] | undefined;

  constructor(outer: ServiceContext, onDeath: () => void) {
    this.onDeath = onDeath;
    const bus: Bus = {
      publish: (topic, message) =>
        this.isUnaffected ? outer.bus.publish(topic, message) : this.send(() => outer.bus.publish(topic, message)),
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

  /**
   * Arranges for the process to die within its next few steps, or within a few of the first whose label matches `from`.
   * The seed picks the step.
   */
  scheduleKill(seed: number, from?: RegExp): void {
    this.isUnaffected = false;
    this.pendingKills.push({ steps: Math.floor(chance(seed, 0) * MAX_STEPS_BEFORE_KILL), seed, from });
  }

  die(): void {
    if (this.isDead) return;
    this.isUnaffected = false;
    this.isDead = true;
    this.onDeath();
  }

  /** Pauses may overlap. Each needs its own `resume`. */
  pause(): void {
    this.pauses++;
    this.isUnaffected = false;
    this.backlog ??= [];
  }

  resume(): void {
    if (--this.pauses > 0) return;
    const { backlog = [] } = this;
    this.backlog = undefined;
    this.isUnaffected = this.pendingKills.length === 0 && !this.isDead;
    for (const run of backlog) this.enter(run);
  }

  step(label: string, change: () => void, tear?: (share: number) => void): void {
    if (this.isDead) return;
    // At depth 0 the call came from a socket, bypassing `enter`, so nothing would catch the exception.
    const kill =
      this.depth > 0 &&
      this.pendingKills.find((it) => {
        if (it.from?.test(label)) it.from = undefined;
        return !it.from && it.steps-- === 0;
      });
    if (!kill) return void change();
    if (chance(kill.seed, 1) < 0.5) tear?.(chance(kill.seed, 2));
    this.isDead = true;
    this.diedAt = label;
    throw new ProcessKilled();
  }

  private send(publish: () => void): void {
    if (this.backlog) this.backlog.push(publish);
    else this.step('send', publish);
  }

  /**
   * Registers a callback that passes through the interceptor. If it is cancelled while it waits in the backlog, it does not
   * run.
   */
  private cancellable<Value>(run: (value: Value) => void, arrange: (call: (value: Value) => void) => Cancel): Cancel {
    let isCancelled = false;
    const cancel = arrange((value) => (this.isUnaffected ? run(value) : this.enter(() => isCancelled || run(value))));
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
      // After a kill, ignore every error: a `finally` block may have thrown its own while the stack unwound.
      if (!this.isDead) throw error;
    } finally {
      this.depth--;
    }
    if (this.isDead) this.onDeath();
  }
}
