// The clock for retries and timeouts, which the docs call liveness time. It is separate from machine time, the
// simulated time of the GE-635, which the processor keeps.

export type Cancel = () => void;

export interface Clock {
  /** Milliseconds from some fixed moment. */
  readonly now: () => number;
  after(ms: number, run: () => void): Cancel;
  /** Runs a function as soon as the current one has returned. */
  soon(run: () => void): void;
  /** Stops simulated time until the promise has settled and its continuations have run. The real clock ignores this. */
  standStill(until: Promise<unknown>): void;
}

const FIRST_RESEND_MS = 50;
export const LONGEST_RESEND_MS = 1000;

/** Calls `send` now, and then repeatedly with exponential backoff until cancelled. */
export function repeat(clock: Clock, send: () => void, firstGapMs: number = FIRST_RESEND_MS): Cancel {
  let cancel: Cancel;
  const attempt = (gapMs: number): void => {
    cancel = clock.after(gapMs, () => attempt(Math.min(2 * gapMs, LONGEST_RESEND_MS)));
    send();
  };
  attempt(firstGapMs);
  return () => cancel();
}
