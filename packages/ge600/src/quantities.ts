// Small helpers for the counts and times in reports.

/** Returns a count with its noun: `1 record`, `2 records`. */
export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}

export function total(counts: readonly number[]): number {
  return counts.reduce((sum, count) => sum + count, 0);
}

/** Machine time is kept in microseconds, but reported in seconds. */
export function inSeconds(micros: number): number {
  return micros / 1e6;
}
