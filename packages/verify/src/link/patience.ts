const SHORTEST_MS = 1000;
/** After a time-out, a wait may be this many times the slowest that has ended well. */
const MARGIN = 4;

/**
 * How long to wait for one kind of thing, such as a start. After the first time-out the verdict is `failed` whatever
 * follows, so later waits are short: a device that hangs does not cost every rule the whole limit.
 */
export class Patience {
  private readonly limitMs: number;
  private slowestMs = 0;
  private hasRunOut = false;

  constructor(limitMs: number) {
    this.limitMs = limitMs;
  }

  get ms(): number {
    return this.hasRunOut ? Math.min(this.limitMs, Math.max(SHORTEST_MS, MARGIN * this.slowestMs)) : this.limitMs;
  }

  noteWait(ms: number): void {
    this.slowestMs = Math.max(this.slowestMs, ms);
  }

  noteTimeout(): void {
    this.hasRunOut = true;
  }
}
