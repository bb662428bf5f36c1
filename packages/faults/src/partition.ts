// A partition is made inside the service's own process, so it works the same embedded, on a cluster and in a container.
// For a user's device it is made in the launcher's relay.

import type { Bus, Cancel, ServiceContext } from '@gecos/bus';
import { cutTopic, type Topic } from '@gecos/protocol';

/** The orders that begin and end faults must get through a partition. */
const isExempt = ({ subject }: Topic<unknown>): boolean => subject.startsWith('fault.');

/** Follows the director's orders to cut one service off. */
export class Partition {
  private readonly unsubscribe: Cancel;
  /** Defined while the service is cut off. */
  private cut: { untilMs: number; cancel: Cancel } | undefined;

  constructor({ bus, clock }: Pick<ServiceContext, 'bus' | 'clock'>, service: string) {
    this.unsubscribe = bus.subscribe(cutTopic, ({ target, ms }) => {
      const untilMs = clock.now() + ms;
      if ((target !== service && target !== 'nats') || untilMs <= (this.cut?.untilMs ?? 0)) return;
      this.cut?.cancel();
      const cancel = clock.after(ms, () => {
        this.cut = undefined;
      });
      this.cut = { untilMs, cancel };
    });
  }

  /** The direction is seen from the service. */
  cuts(_direction: 'in' | 'out'): boolean {
    return this.cut !== undefined;
  }

  stop(): void {
    this.unsubscribe();
    this.cut?.cancel();
  }
}

/** A Bus around a service's real one, which drops what a partition cuts. */
export class PartitionableBus implements Bus {
  private readonly bus: Bus;
  private readonly partition: Partition;

  constructor(context: ServiceContext, service: string) {
    this.bus = context.bus;
    this.partition = new Partition(context, service);
  }

  publish<Message>(topic: Topic<Message>, message: Message): void {
    if (!this.partition.cuts('out') || isExempt(topic)) this.bus.publish(topic, message);
  }

  subscribe<Message>(topic: Topic<Message>, receive: (message: Message) => void): Cancel {
    return this.bus.subscribe(topic, (message) => {
      if (!this.partition.cuts('in') || isExempt(topic)) receive(message);
    });
  }

  stop(): void {
    this.partition.stop();
  }
}
