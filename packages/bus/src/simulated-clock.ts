import type { Cancel, Clock } from './clock.ts';
import { EventQueue } from './event-queue.ts';
import { nextTurn } from './next-turn.ts';

/** The real event loop gets a turn after this many events, so that signals and output are handled. */
const STEPS_PER_TURN = 2000;

/** No event is left to run, and the awaited promise has not settled. */
export class StalledError extends Error {
  override readonly name = 'StalledError';
}

/**
 * A discrete-event clock. Time jumps from one event to the next, so waiting takes no real time and runs are
 * deterministic.
 */
export class SimulatedClock implements Clock {
  private readonly events = new EventQueue();
  private time = 0;
  private holds: Promise<unknown>[] = [];

  readonly now = (): number => this.time;

  after(ms: number, run: () => void): Cancel {
    const event = this.events.add(ms > 0 ? this.time + ms : this.time, run);
    return () => this.events.remove(event);
  }

  soon(run: () => void): void {
    this.events.add(this.time, run);
  }

  standStill(until: Promise<unknown>): void {
    this.holds.push(until);
  }

  /** Runs every event of the next `ms` milliseconds synchronously. */
  advance(ms: number): void {
    const end = this.time + ms;
    while (this.events.nextTime <= end) this.step();
    this.time = end;
  }

  /** Runs events until the promise settles, and returns its result. An event that throws ends the run. */
  async run<Result>(goal: Promise<Result>): Promise<Result> {
    let settled = false;
    const note = (): void => {
      settled = true;
    };
    goal.then(note, note);
    for (;;) {
      do {
        await Promise.allSettled(this.holds.splice(0));
        await new Promise<void>(nextTurn);
      } while (this.holds.length > 0 && !settled);
      if (settled) return goal;
      if (this.isIdle) throw new StalledError('the installation has nothing left to do, and has not finished');
      for (let steps = 0; steps < STEPS_PER_TURN && this.holds.length === 0 && !this.isIdle; steps++) this.step();
    }
  }

  private get isIdle(): boolean {
    return this.events.nextTime === Number.POSITIVE_INFINITY;
  }

  private step(): void {
    const event = this.events.takeNext();
    this.time = event.time;
    event.run();
  }
}
