import { chance } from '@gecos/protocol';

/** A stream of draws. Each part of a scenario has its own, so that a change to one part leaves the others as they were. */
export class Dice {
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

  /** Both ends are included. */
  between(least: number, most: number): number {
    return least + Math.floor(this.fraction() * (most - least + 1));
  }

  /** Each order of magnitude is as likely as the next. */
  spread(least: number, most: number): number {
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
