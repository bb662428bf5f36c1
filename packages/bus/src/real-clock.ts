import type { Clock } from './clock.ts';
import { nextTurn } from './next-turn.ts';

/** `setTimeout` treats a longer delay as 1 ms. */
const LONGEST_TIMER_MS = 2 ** 31 - 1;

const now = (): number => performance.now();

export const realClock: Clock = {
  now,
  after(ms, run) {
    const dueAt = now() + ms;
    let timer: ReturnType<typeof setTimeout>;
    // A timer can fire up to a millisecond early, so the time is checked when it does.
    const wait = (): void => {
      const delayMs = Math.min(Math.max(Math.ceil(dueAt - now()), 1), LONGEST_TIMER_MS);
      timer = setTimeout(() => (now() < dueAt ? wait() : run()), delayMs);
    };
    wait();
    return () => clearTimeout(timer);
  },
  soon: nextTurn,
  standStill() {},
};
