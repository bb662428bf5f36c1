import { type Cancel, type Clock, LONGEST_RESEND_MS, repeat } from '@gecos/bus';

/** A unit that leaves everything unanswered for this long is taken out of service. */
export const GIVE_UP_MS = 120_000;

/** An answer that takes longer than this no longer holds the machine's clock, so the other units go on. */
export const HOLD_MS = 300;

/** A longer gap between two tries means that this process was stopped, which is no fault of the unit's. */
const LONGEST_COUNTED_MS = 2 * LONGEST_RESEND_MS;

/** How long a unit has owed an answer, in liveness time. */
export class Silence {
  private readonly clock: Clock;
  private readonly onTooLong: () => void;
  private totalMs = 0;
  private countedToMs = 0;

  /** `onTooLong` is called at each try from then on. */
  constructor(clock: Clock, onTooLong: () => void) {
    this.clock = clock;
    this.onTooLong = onTooLong;
  }

  get isTooLong(): boolean {
    return this.totalMs >= GIVE_UP_MS;
  }

  heard(): void {
    this.totalMs = 0;
  }

  /** Sends until cancelled. After each try but the first, tells how long the message has gone unanswered. */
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
      // A connect and an action may be waiting through the same time.
      this.totalMs += Math.min(gapMs, nowMs - this.countedToMs);
      this.countedToMs = nowMs;
      if (this.isTooLong) this.onTooLong();
      stillWaiting(waitedMs);
    });
  }
}
