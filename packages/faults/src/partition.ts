// A partition is made at the service's own edge, so it is the same embedded, under the launcher and in a container.

import type { Bus, Cancel, ServiceContext } from '@gecos/bus';
import { cutTopic, type Topic } from '@gecos/protocol';

const isSpared = ({ subject }: Topic<unknown>): boolean => subject.startsWith('fault.');

/** One service's way to the bus, which the processor can cut. */
export class Partitionable implements Bus {
  private readonly bus: Bus;
  private readonly unsubscribe: Cancel;
  /** Present while the service is cut off. */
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
    if (!this.cut || isSpared(topic)) this.bus.publish(topic, message);
  }

  subscribe<Message>(topic: Topic<Message>, receive: (message: Message) => void): Cancel {
    return this.bus.subscribe(topic, (message) => {
      if (!this.cut || isSpared(topic)) receive(message);
    });
  }

  stop(): void {
    this.unsubscribe();
    this.cut?.cancel();
  }
}
