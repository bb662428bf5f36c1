import type { Cancel, Clock } from '@gecos/bus';
import type { MessageFault } from '@gecos/protocol';

/** One direction of a link, on which a message can be dropped, duplicated, delayed or reordered. */
export class FaultyLink {
  private readonly clock: Clock;
  private readonly timers = new Set<Cancel>();
  /** For each message that is held until another overtakes it, the function that delivers it. */
  private reordered: (() => void)[] = [];

  constructor(clock: Clock) {
    this.clock = clock;
  }

  /** Calls `deliver` once and at once if there is no fault. With one, calls it late, twice or never. */
  pass(fault: MessageFault | undefined, deliver: () => void): void {
    if (fault?.kind === 'drop') return;
    if (fault?.kind === 'delay') {
      this.hold(fault.ms, deliver);
    } else if (fault?.kind === 'reorder') {
      this.reordered.push(this.hold(fault.ms, deliver));
    } else {
      deliver();
      if (fault?.kind === 'duplicate') deliver();
      if (this.reordered.length > 0) for (const release of this.reordered.splice(0).reverse()) release();
    }
  }

  stop(): void {
    for (const cancel of this.timers) cancel();
    this.timers.clear();
  }

  /** Delivers a message after `ms`. Returns a function that delivers it sooner. */
  private hold(ms: number, deliver: () => void): () => void {
    const release = (): void => {
      if (!this.timers.delete(cancel)) return;
      cancel();
      this.reordered = this.reordered.filter((it) => it !== release);
      deliver();
    };
    const cancel = this.clock.after(ms, release);
    this.timers.add(cancel);
    return release;
  }
}
