// Liveness time: what drives re-sends and time-outs. Machine time, the time of 1968, belongs to the processor.

export type Cancel = () => void;

export interface Clock {
  /** Milliseconds from some fixed moment. */
  readonly now: () => number;
  after(ms: number, run: () => void): Cancel;
  /** Runs something as soon as the present work is done. */
  soon(run: () => void): void;
  /** Simulated time stands still until the promise settles and its continuations have run. Real time cannot. */
  standStill(until: Promise<unknown>): void;
}

const FIRST_RESEND_MS = 50;
export const LONGEST_RESEND_MS = 1000;

/** Sends now, and then again and again with doubling gaps, until cancelled. */
export function repeat(clock: Clock, send: () => void, firstGapMs: number = FIRST_RESEND_MS): Cancel {
  let cancel: Cancel;
  const attempt = (gapMs: number): void => {
    cancel = clock.after(gapMs, () => attempt(Math.min(2 * gapMs, LONGEST_RESEND_MS)));
    send();
  };
  attempt(firstGapMs);
  return () => cancel();
}
