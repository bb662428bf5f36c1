// Faults of the link between the IOC and the units. The director chooses them, so that a kill of the IOC loses no count,
// and announces each in a message just ahead of the connect. It counts the strike when that is confirmed.

import type { Bus, Cancel, ServiceContext } from '@gecos/bus';
import {
  type Command,
  commandTopic,
  type DeviceStatus,
  type LinkFaultOrder,
  linkFaultTopic,
  type MessageFault,
  madeTopic,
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
  /** By unit: the last order that was carried out. */
  private readonly made = new Map<string, LinkFaultOrder>();
  private readonly typeOfUnit: Map<string, string>;
  private readonly unsubscribe: Cancel;

  constructor({ bus, clock, site }: ServiceContext) {
    this.bus = bus;
    this.commandSubjects = new Set(site.units.map(({ name }) => commandTopic(name).subject));
    this.typeOfUnit = new Map(site.units.map(({ name, type }) => [name, type]));
    this.commands = new FaultyLink(clock);
    this.statuses = new FaultyLink(clock);
    this.unsubscribe = bus.subscribe(linkFaultTopic, (order) => {
      if (this.typeOfUnit.has(order.unit)) this.beforeCommand.set(order.unit, order);
    });
  }

  publish<Message>(topic: Topic<Message>, message: Message): void {
    if (!this.commandSubjects.has(topic.subject)) return void this.bus.publish(topic, message);
    const command = message as Command;
    const order = takeOrder(this.beforeCommand, command);
    if (order?.hop === 'status') this.beforeStatus.set(command.unit, order);
    else this.beforeStatus.delete(command.unit);
    const fault = order?.hop === 'command' ? this.carryOut(order) : undefined;
    this.commands.pass(fault, () => this.bus.publish(topic, message), this.typeOfUnit.get(command.unit));
  }

  subscribe<Message>(topic: Topic<Message>, receive: (message: Message) => void): Cancel {
    if (topic.subject !== statusTopic.subject) return this.bus.subscribe(topic, receive);
    return this.bus.subscribe(topic, (message) => {
      const status = message as DeviceStatus;
      const order = takeOrder(this.beforeStatus, status);
      this.statuses.pass(order && this.carryOut(order), () => receive(message), this.typeOfUnit.get(status.unit));
    });
  }

  stop(): void {
    this.unsubscribe();
    this.commands.stop();
    this.statuses.stop();
  }

  /** Confirms an order, and returns its fault, unless that has been made already. */
  private carryOut(given: LinkFaultOrder): MessageFault | undefined {
    const { unit, epoch, order, fault } = given;
    if (order === undefined) return fault;
    this.bus.publish(madeTopic, { epoch, number: order });
    const last = this.made.get(unit);
    this.made.set(unit, given);
    return last?.epoch === epoch && last.order === order ? undefined : fault;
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
