// Location counters. A counter's origin depends on the sizes of those before it, which are known only at the end of the
// source. So the first pass is repeated, with the origins from its last run, until they stop changing.

import { DEFAULT_ORIGIN } from './limits.ts';

export type Origins = ReadonlyMap<string, number>;

interface Counter {
  origin: number;
  location: number;
  /** The address after the counter's highest word, or undefined while it has no words. */
  end?: number;
  /**
   * The origin must be a multiple of this. Otherwise the counter's padding, and so its size, would depend on its
   * origin.
   */
  alignment: number;
}

export class LocationCounters {
  current: Counter;
  private previous: Counter;
  private readonly all = new Map<string, Counter>();
  private readonly origins: Origins;

  constructor(origins: Origins) {
    this.origins = origins;
    this.current = this.previous = this.named('');
  }

  /** The address after the highest word of any counter. */
  get end(): number {
    return [...this.all.values()].reduce((highest, { end = 0 }) => Math.max(highest, end), 0);
  }

  named(name: string): Counter {
    const origin = this.origins.get(name) ?? DEFAULT_ORIGIN;
    const counter = this.all.get(name) ?? { origin, location: origin, alignment: 1 };
    this.all.set(name, counter);
    return counter;
  }

  use(name: string): void {
    [this.previous, this.current] = [this.current, name === 'PREVIOUS' ? this.previous : this.named(name)];
  }

  advance(words: number): void {
    this.current.location += words;
    this.current.end = Math.max(this.current.end ?? 0, this.current.location);
  }

  /** Returns the origins that follow from the counters' sizes, or undefined if this pass already used them. */
  nextOrigins(begun: Origins): Origins | undefined {
    const origins = new Map<string, number>();
    let free = 0;
    let isSettled = true;
    for (const [name, { origin, location, end = location, alignment }] of this.all) {
      const next = begun.get(name) ?? (name ? Math.ceil(free / alignment) * alignment : DEFAULT_ORIGIN);
      origins.set(name, next);
      isSettled &&= next === origin;
      free = Math.max(free, next + end - origin);
    }
    return isSettled ? undefined : origins;
  }
}
