// Faults of the link between the IOC and the units. The director chooses them, so that a kill of the IOC loses no count,
// and announces each in a message just ahead of the connect.

import type { Bus, Cancel, ServiceContext } from '@gecos/bus';
import {
  type Command,
  commandTopic,
  type DeviceStatus,
  type LinkFaultOrder,
  linkFaultTopic,
  statusTopic,
  type Topic,
} from '@gecos/protocol';
import { FaultyLink } from './faulty-link.ts';

/** A Bus around the IOC's real one, which drops, duplicates, delays or reorders commands and statuses. */
export class FaultyIocBus implements Bus {
  private readonly bus: Bus;
  private readonly commandSubjects: Set<string>;
  private readonly commands: FaultyLink;
  private readonly statuses: FaultyLink;
  /** By unit: the order that waits for the IOC to send its connect's command. */
  private readonly beforeCommand = new Map<string, LinkFaultOrder>();
  /** By unit: the order whose command has been sent, and which waits for the status. */
  private readonly beforeStatus = new Map<string, LinkFaultOrder>();
  private readonly unsubscribe: Cancel;

  constructor({ bus, clock, site }: ServiceContext) {
    this.bus = bus;
    this.commandSubjects = new Set(site.units.map(({ name }) => commandTopic(name).subject));
    this.commands = new FaultyLink(clock);
    this.statuses = new FaultyLink(clock);
    this.unsubscribe = bus.subscribe(linkFaultTopic, (order) => {
      if (this.commandSubjects.has(commandTopic(order.unit).subject)) this.beforeCommand.set(order.unit, order);
    });
  }

  publish<Message>(topic: Topic<Message>, message: Message): void {
    if (!this.commandSubjects.has(topic.subject)) return void this.bus.publish(topic, message);
    const command = message as Command;
    const order = takeOrder(this.beforeCommand, command);
    if (order?.hop === 'status') this.beforeStatus.set(command.unit, order);
    else this.beforeStatus.delete(command.unit);
    this.commands.pass(order?.hop === 'command' ? order.fault : undefined, () => this.bus.publish(topic, message));
  }

  subscribe<Message>(topic: Topic<Message>, receive: (message: Message) => void): Cancel {
    if (topic.subject !== statusTopic.subject) return this.bus.subscribe(topic, receive);
    return this.bus.subscribe(topic, (message) =>
      this.statuses.pass(takeOrder(this.beforeStatus, message as DeviceStatus)?.fault, () => receive(message)),
    );
  }

  stop(): void {
    this.unsubscribe();
    this.commands.stop();
    this.statuses.stop();
  }
}

/** Removes and returns the order for this message's connect, if there is one. */
function takeOrder(
  orders: Map<string, LinkFaultOrder>,
  { unit, epoch, number }: Command | DeviceStatus,
): LinkFaultOrder | undefined {
  const order = orders.get(unit);
  if (order?.epoch !== epoch || order.number !== number) return undefined;
  orders.delete(unit);
  return order;
}
