import { vi } from 'vitest';

/** Polls for a condition that raises no event, such as a file's length. The timeout is only there to end a hang. */
export function until(condition) {
  return vi.waitUntil(condition, { timeout: 90_000, interval: 5 });
}
