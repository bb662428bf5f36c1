// The director's side of a kill, a pause or a partition. It repeats the order until the outage is over, and then calls
// back.

import { type Cancel, repeat, type ServiceContext } from '@gecos/bus';
import { cutTopic, signalOverTopic, signalTopic } from '@gecos/protocol';

export interface Outage {
  /** The number of its strike. */
  number: number;
  target: string;
  kind: string;
  ms: number;
  seed: number;
}

export class OutageOrders {
  private readonly context: ServiceContext;
  private readonly epoch: () => number;
  private readonly onOver: (outage: Outage) => void;
  private readonly unsubscribe: Cancel;
  /** By target: the outage that is in progress. */
  private readonly inProgress = new Map<string, { outage: Outage; cancels: Cancel[] }>();
  private isStopped = false;

  constructor(context: ServiceContext, epoch: () => number, onOver: (outage: Outage) => void) {
    this.context = context;
    this.epoch = epoch;
    this.onOver = onOver;
    this.unsubscribe = context.bus.subscribe(signalOverTopic, (it) => {
      if (it.epoch === epoch() && it.number === this.inProgress.get(it.target)?.outage.number) this.end(it.target);
    });
  }

  get all(): Outage[] {
    return [...this.inProgress.values()].map((it) => it.outage);
  }

  isFree(target: string): boolean {
    return !this.isStopped && !this.inProgress.has(target);
  }

  /** Lists an outage without ordering it, so that it can be recorded first. */
  add(outage: Outage): void {
    this.inProgress.set(outage.target, { outage, cancels: [] });
  }

  /** A launcher carries out an order for a kill or a pause once, however often it is sent. */
  order({ number, target, kind, ms, seed }: Outage): void {
    const { bus, clock } = this.context;
    const cancels = this.inProgress.get(target)?.cancels ?? [];
    if (kind === 'kill' || kind === 'pause') {
      cancels.push(
        repeat(clock, () => bus.publish(signalTopic, { epoch: this.epoch(), number, target, kind, ms, seed })),
      );
    } else {
      const endMs = clock.now() + ms;
      cancels.push(
        repeat(clock, () => bus.publish(cutTopic, { target, ms: Math.min(ms, Math.max(endMs - clock.now(), 0)) })),
        clock.after(ms, () => this.end(target)),
      );
    }
  }

  end(target: string): void {
    const entry = this.inProgress.get(target);
    if (!entry) return;
    this.inProgress.delete(target);
    for (const cancel of entry.cancels) cancel();
    this.onOver(entry.outage);
  }

  stop(): void {
    this.isStopped = true;
    this.unsubscribe();
    for (const { cancels } of this.inProgress.values()) for (const cancel of cancels) cancel();
  }
}
