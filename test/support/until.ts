import { vi } from 'vitest';

/** Waits for something that raises no event, such as a file's length. The time-out only bounds a hang. */
export function until(condition) {
  return vi.waitUntil(condition, { timeout: 90_000, interval: 5 });
}
