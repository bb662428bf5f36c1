// A pause: the stop of a machine that has work unfinished, which a later start goes on from.

import type { Cancel } from '@gecos/bus';
import { type Executive, pauseExecutive } from '@gecos/executive';
import { spawn } from '@gecos/task';
import type { LivenessTimers } from './liveness-timers.ts';
import type { MachineClock } from './machine-clock.ts';

/** A pause waits no longer than this for the accounts and the console, since the journal has what they lack. */
const LONGEST_PAUSE_MS = 10_000;

/** The least speed of a pause. At full speed, a timer that repeats would keep a simulated clock from ever advancing. */
const PAUSE_SPEED = 20;

/** Calls `onPaused` once, unless it is cancelled first. `isSynced` is false if the pause ran out of time. */
export function beginPause(
  executive: Executive,
  clock: MachineClock,
  timers: LivenessTimers,
  onPaused: (isSynced: boolean) => void,
): Cancel {
  if (clock.speed !== 'max') clock.speed = Math.max(clock.speed, PAUSE_SPEED);
  let isOver = false;
  const cancelTimer = timers.after(LONGEST_PAUSE_MS, () => finish(false));
  const cancel = (): void => {
    isOver = true;
    cancelTimer();
  };
  const finish = (isSynced: boolean): void => {
    if (isOver) return;
    cancel();
    onPaused(isSynced);
  };
  spawn(pauseExecutive(executive), () => finish(true));
  return cancel;
}
