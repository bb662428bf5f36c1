// Location counters. A counter's origin depends on the sizes of those before it, which are known only when the source
// has been read. So a source that has several is read again with the origins that the last reading gave.

import { DEFAULT_ORIGIN } from './limits.ts';

export type Origins = ReadonlyMap<string, number>;

interface Counter {
  origin: number;
  location: number;
  /** The address after its highest word; nothing while it has none. */
  end?: number;
  /** Its origin must be a multiple of this, or its size would depend on it. */
  alignment: number;
}

export class Counters {
  current: Counter;
  private previous: Counter;
  private readonly all = new Map<string, Counter>();
  private readonly origins: Origins;

  constructor(origins: Origins) {
    this.origins = origins;
    this.current = this.previous = this.named('');
  }

  /** The address after the highest word of all. */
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

  /** The origins that the sizes call for, or nothing if they are those that were used. */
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
