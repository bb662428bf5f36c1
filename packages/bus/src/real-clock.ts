import type { Cancel, Clock } from './clock.ts';
import { EventQueue } from './event-queue.ts';

/** Node takes a longer one for 1 ms. */
const LONGEST_TIMER_MS = 2 ** 31 - 1;

/**
 * Every connect sets a time-out that is nearly always cancelled. Node's own cost a call into libuv each way, so these
 * wait in a queue behind one of Node's, which is left to run out.
 */
class RealClock implements Clock {
  private readonly events = new EventQueue();
  private timer: NodeJS.Timeout | undefined;
  private wakesAt = Number.POSITIVE_INFINITY;

  readonly now = (): number => performance.now();

  after(ms: number, run: () => void): Cancel {
    const event = this.events.add(performance.now() + ms, run);
    this.setTimer();
    return () => {
      this.events.remove(event);
      // A timer that has nothing left to do must not keep the process alive.
      if (this.events.nextTime === Number.POSITIVE_INFINITY) this.timer?.unref();
    };
  }

  soon(run: () => void): void {
    setImmediate(run);
  }

  standStill(): void {}

  private setTimer(): void {
    const { nextTime } = this.events;
    if (nextTime === Number.POSITIVE_INFINITY) return;
    if (nextTime >= this.wakesAt) return void this.timer?.ref();
    clearTimeout(this.timer);
    this.wakesAt = nextTime;
    this.timer = setTimeout(
      this.wake,
      Math.min(Math.max(Math.ceil(nextTime - performance.now()), 1), LONGEST_TIMER_MS),
    );
  }

  /** What an event sets for now waits for the next turn, so that sockets are heard in between. */
  private readonly wake = (): void => {
    const now = performance.now();
    this.timer = undefined;
    this.wakesAt = Number.POSITIVE_INFINITY;
    try {
      while (this.events.nextTime < now) this.events.takeNext().run();
    } finally {
      this.setTimer();
    }
  };
}

export const realClock: Clock = new RealClock();
