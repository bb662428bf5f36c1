// The director's side of a kill, a pause or a partition. It repeats the order until the outage is over, and then calls
// back.

import { type Cancel, repeat, type ServiceContext } from '@gecos/bus';
import { cutTopic, type FaultSpec, signalOverTopic, signalTopic } from '@gecos/protocol';
import { millisecondsOf } from './kinds.ts';

interface Outage {
  number: number;
  cancels: Cancel[];
  over(): void;
}

export class OutageOrders {
  private readonly context: ServiceContext;
  private readonly epoch: () => number;
  private readonly unsubscribe: Cancel;
  /** By target: the outage that is in progress. */
  private readonly inProgress = new Map<string, Outage>();
  private begun = 0;
  private isStopped = false;

  constructor(context: ServiceContext, epoch: () => number) {
    this.context = context;
    this.epoch = epoch;
    this.unsubscribe = context.bus.subscribe(signalOverTopic, (it) => {
      if (it.epoch === epoch() && it.number === this.inProgress.get(it.target)?.number) this.end(it.target);
    });
  }

  isFree(target: string): boolean {
    return !this.isStopped && !this.inProgress.has(target);
  }

  begin(fault: FaultSpec, seed: number, over: () => void): void {
    const { bus, clock } = this.context;
    const { target, kind } = fault;
    const ms = millisecondsOf(fault);
    const number = ++this.begun;
    const cancels: Cancel[] = [];
    this.inProgress.set(target, { number, cancels, over });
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

  stop(): void {
    this.isStopped = true;
    this.unsubscribe();
    for (const { cancels } of this.inProgress.values()) for (const cancel of cancels) cancel();
  }

  private end(target: string): void {
    const { cancels, over } = this.inProgress.get(target) as Outage;
    this.inProgress.delete(target);
    for (const cancel of cancels) cancel();
    over();
  }
}
