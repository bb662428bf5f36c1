// A partition is made inside the service's own process, so it works the same embedded, on a cluster and in a container.

import type { Bus, Cancel, ServiceContext } from '@gecos/bus';
import { cutTopic, type Topic } from '@gecos/protocol';

/** The orders that begin and end faults must get through a partition. */
const isExempt = ({ subject }: Topic<unknown>): boolean => subject.startsWith('fault.');

/** A Bus around a service's real one. On the director's order it drops, for a time, all that the service sends or receives. */
export class PartitionableBus implements Bus {
  private readonly bus: Bus;
  private readonly unsubscribe: Cancel;
  /** Defined while the service is cut off. */
  private cut: { untilMs: number; cancel: Cancel } | undefined;

  constructor({ bus, clock }: ServiceContext, service: string) {
    this.bus = bus;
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

  publish<Message>(topic: Topic<Message>, message: Message): void {
    if (!this.cut || isExempt(topic)) this.bus.publish(topic, message);
  }

  subscribe<Message>(topic: Topic<Message>, receive: (message: Message) => void): Cancel {
    return this.bus.subscribe(topic, (message) => {
      if (!this.cut || isExempt(topic)) receive(message);
    });
  }

  stop(): void {
    this.unsubscribe();
    this.cut?.cancel();
  }
}
