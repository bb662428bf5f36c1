import { type Cancel, type Clock, LONGEST_RESEND_MS, repeat } from '@gecos/bus';

/** A unit that answers nothing for this long is taken out of service. */
export const GIVE_UP_MS = 120_000;

/** After waiting this long for an answer, the machine's clock goes on without it, so that the other units can work. */
export const HOLD_MS = 300;

/** A longer gap between two re-sends means that this process was paused, which is not counted against the unit. */
const LONGEST_COUNTED_MS = 2 * LONGEST_RESEND_MS;

/** Re-sends messages to a unit, and measures how long the unit has left them unanswered, in liveness time. */
export class ResendTimer {
  private readonly clock: Clock;
  private readonly onTooLong: () => void;
  private totalMs = 0;
  private countedToMs = 0;

  /** `onTooLong` is called at every re-send once the unit has been silent for GIVE_UP_MS. */
  constructor(clock: Clock, onTooLong: () => void) {
    this.clock = clock;
    this.onTooLong = onTooLong;
  }

  heard(): void {
    this.totalMs = 0;
  }

  /**
   * Calls `send` until cancelled. After each re-send, calls `stillWaiting` with how long the message has been
   * unanswered.
   */
  repeat(send: () => void, stillWaiting: (waitedMs: number) => void): Cancel {
    let lastMs: number | undefined;
    let waitedMs = 0;
    return repeat(this.clock, () => {
      const nowMs = this.clock.now();
      const gapMs = lastMs === undefined ? undefined : Math.min(nowMs - lastMs, LONGEST_COUNTED_MS);
      lastMs = nowMs;
      send();
      if (gapMs === undefined) return;
      waitedMs += gapMs;
      // A connect and an action may both be waiting, and the time that they share counts only once.
      this.totalMs += Math.min(gapMs, nowMs - this.countedToMs);
      this.countedToMs = nowMs;
      if (this.totalMs >= GIVE_UP_MS) this.onTooLong();
      stillWaiting(waitedMs);
    });
  }
}
