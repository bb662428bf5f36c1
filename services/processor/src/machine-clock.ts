// Machine time, the time of 1968, as a list of events. A unit's answer says how long its work took, but comes some real
// time after the connect. Until it comes, the clock is held short of the earliest moment at which the work could have
// ended, so that a slow process does not make its device look slow.

import { type Cancel, type Clock, EventQueue } from '@gecos/bus';

/** Events between turns of the real event loop. */
const EVENTS_PER_TURN = 2000;

/** A paced clock that falls further behind than this does not hurry to make it up. */
const MAX_LAG_MS = 250;

/** Less than a microsecond, and more than the rounding of a sum of milliseconds. */
const ROUNDING_MS = 1e-4;

/** Well short of what a message can carry, so that a unit can add its own work to any time that it is told. */
const CENTURY_MICROS = 100 * 365.25 * 24 * 3600 * 1e6;

const nothing = (): void => {};

export class MachineClock {
  /** Microseconds since boot. */
  now = 0;
  private readonly clock: Clock;
  private readonly onRunOut: () => void;
  /** Machine microseconds to a millisecond of liveness time; nothing when no event waits for its time. */
  private pace: number | undefined;
  private readonly events = new EventQueue();
  private readonly holds = new EventQueue();
  /** The liveness time of machine time 0. */
  private originMs = 0;
  private cancelTimer: Cancel | undefined;
  private isHalted = false;

  constructor(clock: Clock, speed: number | 'max', onRunOut: () => void) {
    this.clock = clock;
    this.onRunOut = onRunOut;
    this.speed = speed;
  }

  get speed(): number | 'max' {
    return this.pace === undefined ? 'max' : this.pace / 1000;
  }

  /** The new pace counts from now. Once there are events, set it from `fromOutside`. */
  set speed(speed: number | 'max') {
    this.pace = speed === 'max' ? undefined : 1000 * speed;
    this.originMs = this.clock.now() - (this.pace ? this.now / this.pace : 0);
  }

  /** The time that it would be if something came in from outside. */
  get pacedNow(): number {
    if (!this.pace || this.isHalted) return this.now;
    const paced = Math.floor((this.clock.now() - this.originMs) * this.pace);
    return Math.max(this.now, Math.min(paced, this.events.nextTime, this.holds.nextTime, CENTURY_MICROS));
  }

  /** An event for a time that has passed happens now. Call it from an event, or from `fromOutside`. */
  at(time: number, run: () => void): Cancel {
    const event = this.events.add(Math.max(time, this.now), run);
    return () => this.events.remove(event);
  }

  /** No event later than `until` happens before the hold is released. */
  hold(until: number): Cancel {
    const hold = this.holds.add(until, nothing);
    return () => this.holds.remove(hold);
  }

  /** How long it is until the next event, or until the first moment at which an answer could be due. */
  get quietMicros(): number {
    return Math.max(Math.min(this.events.nextTime, this.holds.nextTime) - this.now, 0);
  }

  /** Takes in something from the bus or a liveness timer, and then lets all happen that can. */
  fromOutside(change: () => void): void {
    if (this.isHalted || !this.moveTo(this.pacedNow)) return;
    change();
    this.run();
  }

  halt(): void {
    this.isHalted = true;
    this.cancelTimer?.();
  }

  private moveTo(time: number): boolean {
    if (time < CENTURY_MICROS) {
      this.now = time;
      return true;
    }
    this.halt();
    this.onRunOut();
    return false;
  }

  private readonly run = (): void => {
    const { events, holds, clock, pace } = this;
    this.cancelTimer?.();
    this.cancelTimer = undefined;
    for (let count = 0; !this.isHalted; count++) {
      const next = events.nextTime;
      if (next === Number.POSITIVE_INFINITY || next > Math.max(holds.nextTime, this.now)) return;
      const waitMs = pace ? this.originMs + next / pace - clock.now() : 0;
      if (waitMs > ROUNDING_MS) {
        this.cancelTimer = clock.after(waitMs, this.run);
        return;
      }
      if (count === EVENTS_PER_TURN) {
        clock.soon(this.run);
        return;
      }
      if (waitMs < -MAX_LAG_MS) this.originMs -= waitMs;
      if (this.moveTo(next)) events.takeNext().run();
    }
  };
}
