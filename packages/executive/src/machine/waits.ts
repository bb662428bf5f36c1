// Ways for a task to wait in machine time.

import type { PhysicalUnit } from '@gecos/ios';
import type { Signal, Task, Wait } from '@gecos/task';
import type { Platform } from './platform.ts';

export const SECOND = 1_000_000;

export function delay(platform: Platform, micros: number): Wait {
  return (resume) => void platform.after(micros, resume);
}

/**
 * Waits until `condition` holds or `micros` of machine time have passed, testing at each signal. Returns false on a
 * timeout.
 */
export function* waitWithTimeout(
  platform: Platform,
  micros: number,
  signal: Signal,
  condition: () => boolean,
): Task<boolean> {
  let isLate = false;
  const cancel = platform.after(micros, () => {
    isLate = true;
    signal.notify();
  });
  yield* signal.until(() => isLate || condition());
  cancel();
  return condition();
}

/** The wait for a special interrupt, after which GEPR retries the unit. It is longer than a rewind of 2,400 feet. */
const SPECIAL_TIMEOUT_MICROS = 120 * SECOND;

/** Waits for the special interrupt that ends a unit's busy status. Returns false on a timeout. */
export function awaitSpecial(platform: Platform, settled: Signal, unit: PhysicalUnit): Task<boolean> {
  const seen = unit.specialsAtStatus;
  return waitWithTimeout(platform, SPECIAL_TIMEOUT_MICROS, settled, () => unit.specials > seen);
}
