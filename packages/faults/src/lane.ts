import type { Cancel, Clock } from '@gecos/bus';
import type { Mishap } from '@gecos/protocol';

/** A stretch of the bus on which a message can be dropped, doubled, delayed or overtaken. */
export class Lane {
  private readonly clock: Clock;
  private readonly timers = new Set<Cancel>();
  /** Each lets go of a message that waits to be overtaken. */
  private waiting: (() => void)[] = [];

  constructor(clock: Clock) {
    this.clock = clock;
  }

  pass(mishap: Mishap | undefined, deliver: () => void): void {
    if (mishap?.kind === 'drop') return;
    if (mishap?.kind === 'delay') {
      this.hold(mishap.ms, deliver);
    } else if (mishap?.kind === 'reorder') {
      this.waiting.push(this.hold(mishap.ms, deliver));
    } else {
      deliver();
      if (mishap?.kind === 'duplicate') deliver();
      if (this.waiting.length > 0) for (const release of this.waiting.splice(0).reverse()) release();
    }
  }

  stop(): void {
    for (const cancel of this.timers) cancel();
    this.timers.clear();
  }

  /** Gives a way to let the message go before its time. */
  private hold(ms: number, deliver: () => void): () => void {
    const release = (): void => {
      if (!this.timers.delete(cancel)) return;
      cancel();
      this.waiting = this.waiting.filter((it) => it !== release);
      deliver();
    };
    const cancel = this.clock.after(ms, release);
    this.timers.add(cancel);
    return release;
  }
}
