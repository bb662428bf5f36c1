import type { Cancel, Clock } from '@gecos/bus';
import type { MessageFault } from '@gecos/protocol';

/** One direction of a link, on which a message can be dropped, duplicated, delayed or reordered. */
export class FaultyLink {
  private readonly clock: Clock;
  private readonly timers = new Set<Cancel>();
  /** The messages that are held until another overtakes them: any other, or one of this service. */
  private reordered: { release(): void; service?: string }[] = [];

  constructor(clock: Clock) {
    this.clock = clock;
  }

  /**
   * Calls `deliver` once and at once if there is no fault. With one, calls it late, twice or never. `service` is that of
   * the message's unit.
   */
  pass(fault: MessageFault | undefined, deliver: () => void, service?: string): void {
    if (fault?.kind === 'drop') return;
    if (fault?.kind === 'delay') {
      this.hold(fault.ms, deliver);
    } else if (fault?.kind === 'reorder') {
      this.reordered.push({ release: this.hold(fault.ms, deliver), service: fault.service });
    } else {
      deliver();
      if (fault?.kind === 'duplicate') deliver();
      if (this.reordered.length === 0) return;
      for (const held of this.reordered.toReversed()) if ((held.service ?? service) === service) held.release();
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
      this.reordered = this.reordered.filter((it) => it.release !== release);
      deliver();
    };
    const cancel = this.clock.after(ms, release);
    this.timers.add(cancel);
    return release;
  }
}
