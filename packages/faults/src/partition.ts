// A partition is made inside the service's own process, so it works the same embedded, on a cluster and in a container.
// For a user's device it is made in the launcher's relay.

import type { Bus, Cancel, Clock, ServiceContext } from '@gecos/bus';
import { cutTopic, type FaultDirection, madeTopic, type Topic } from '@gecos/protocol';

/** The orders that begin and end faults must get through a partition. */
const isExempt = ({ subject }: Topic<unknown>): boolean => subject.startsWith('fault.');

const OPPOSITE = { in: 'out', out: 'in' } as const;

/** Follows the director's orders to cut one service off, and confirms each. */
export class Partition {
  readonly stop: Cancel;
  private readonly clock: Clock;
  private readonly untilMs = { in: 0, out: 0 };

  constructor({ bus, clock }: Pick<ServiceContext, 'bus' | 'clock'>, service: string) {
    this.clock = clock;
    /** By target: the last order. A repeat of it does not make the cut longer. */
    const last = new Map<string, string>();
    this.stop = bus.subscribe(cutTopic, ({ target, ms, direction, epoch, number }) => {
      if (target !== service && target !== 'nats') return;
      if (epoch !== undefined && number !== undefined) {
        bus.publish(madeTopic, { epoch, number });
        if (last.get(target) === `${epoch} ${number}`) return;
        last.set(target, `${epoch} ${number}`);
      }
      // What goes into the server comes out of a service.
      const own = direction && (target === 'nats' ? OPPOSITE[direction] : direction);
      for (const it of own ? [own] : (['in', 'out'] as const))
        this.untilMs[it] = Math.max(this.untilMs[it], clock.now() + ms);
    });
  }

  /** The direction is seen from the service. */
  cuts(direction: FaultDirection): boolean {
    const { untilMs } = this;
    if (untilMs[direction] > 0 && this.clock.now() >= untilMs[direction]) untilMs[direction] = 0;
    return untilMs[direction] > 0;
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
