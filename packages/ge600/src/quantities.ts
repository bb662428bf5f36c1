// Counts and times, as every report gives them.

/** `1 record`, `2 records`. */
export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}

export function total(counts: readonly number[]): number {
  return counts.reduce((sum, count) => sum + count, 0);
}

/** Machine time is kept in microseconds, and told in seconds. */
export function inSeconds(micros: number): number {
  return micros / 1e6;
}
