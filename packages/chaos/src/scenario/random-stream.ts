import { chance } from '@gecos/protocol';

/**
 * Seeded random numbers. Each part of a scenario has its own stream, so that a change to how one part is drawn does not
 * change the others.
 */
export class RandomStream {
  private readonly keys: number[];
  private drawn = 0;

  constructor(seed: number, stream: number) {
    this.keys = [seed, stream];
  }

  fraction(): number {
    return chance(...this.keys, this.drawn++, 0);
  }

  happens(probability: number): boolean {
    return this.fraction() < probability;
  }

  /** Returns an integer from `least` to `most`, inclusive. */
  between(least: number, most: number): number {
    return least + Math.floor(this.fraction() * (most - least + 1));
  }

  /** Returns a number of two significant digits, with each order of magnitude in the range equally likely. */
  logUniform(least: number, most: number): number {
    return Number((least * (most / least) ** this.fraction()).toPrecision(2));
  }

  pick<Item>(items: readonly Item[]): Item {
    return items[this.between(0, items.length - 1)];
  }

  shuffled<Item>(items: readonly Item[]): Item[] {
    const rest = [...items];
    return items.flatMap(() => rest.splice(this.between(0, rest.length - 1), 1));
  }
}
