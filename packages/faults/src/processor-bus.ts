// Faults of the processor's links: to the IOC, and to each unit for actions and acknowledgements. The roll call and the
// messages of clients are never struck.

import type { Bus, Cancel, ServiceContext } from '@gecos/bus';
import {
  type Connect,
  type ControlMessage,
  connectTopic,
  controlTopic,
  counterparityTopic,
  type Interrupt,
  interruptTopic,
  type LinkFaultOrder,
  linkFaultTopic,
  type MessageFault,
  reportTopic,
  type Topic,
  type UnitReport,
} from '@gecos/protocol';
import { FaultyLink } from './faulty-link.ts';
import type { Hop } from './link-faults.ts';

/** The director's decisions about each message. */
export interface FaultChooser {
  /** Returns the fault that strikes a message, if any. `isAwaited` is true if an outstanding connect depends on it. */
  faultFor(hop: Hop, unit: string, isAwaited: boolean): MessageFault | undefined;
  /** Returns the fault that the IOC is to make for a connect, if any. */
  orderFor(connect: Connect): LinkFaultOrder | undefined;
  /** Whether the unit's latest connect is to get a counterparity interrupt. */
  hasCounterparity(unit: string): boolean;
  /** Whether the machine is waiting for the interrupt of this connect. */
  awaits(unit: string, number: number): boolean;
}

/** A Bus around the processor's real one, which drops, duplicates, delays or reorders messages to and from units. */
export class FaultyProcessorBus implements Bus {
  /** The machine's epoch; 0 until its roll call is over. */
  epoch = 0;
  private readonly bus: Bus;
  private readonly chooser: FaultChooser;
  private readonly typeOfUnit: Map<string, string>;
  private readonly unitByControlSubject: Map<string, string>;
  private readonly outgoing: FaultyLink;
  private readonly incoming: FaultyLink;

  constructor({ bus, clock, site }: ServiceContext, chooser: FaultChooser) {
    this.bus = bus;
    this.chooser = chooser;
    this.typeOfUnit = new Map(site.units.map(({ name, type }) => [name, type]));
    this.unitByControlSubject = new Map(site.units.map(({ name }) => [controlTopic(name).subject, name]));
    this.outgoing = new FaultyLink(clock);
    this.incoming = new FaultyLink(clock);
  }

  publish<Message>(topic: Topic<Message>, message: Message): void {
    const unit = this.unitByControlSubject.get(topic.subject);
    if (topic.subject === connectTopic.subject) this.sendConnect(message as Connect);
    else if (unit !== undefined) this.sendControl(unit, message as ControlMessage);
    else this.bus.publish(topic, message);
  }

  subscribe<Message>(topic: Topic<Message>, receive: (message: Message) => void): Cancel {
    return this.bus.subscribe(topic, (message) => {
      const deliver = (): void => receive(message);
      if (topic.subject === interruptTopic.subject) this.receiveInterrupt(message as Interrupt, deliver);
      else if (topic.subject === reportTopic.subject) this.receiveReport(message as UnitReport, deliver);
      else deliver();
    });
  }

  stop(): void {
    this.outgoing.stop();
    this.incoming.stop();
  }

  /** Each send of a connect meets at most one bus fault, which strikes the connect, its command or its status. */
  private sendConnect(connect: Connect): void {
    const { bus, chooser } = this;
    const { unit, epoch, number, issue } = connect;
    const hasCounterparity = chooser.hasCounterparity(unit);
    const fault = chooser.faultFor('connect', unit, true);
    const order = fault || hasCounterparity ? undefined : chooser.orderFor(connect);
    this.outgoing.pass(fault, () => {
      if (hasCounterparity) bus.publish(counterparityTopic, { unit, epoch, number, issue });
      if (order) bus.publish(linkFaultTopic, order);
      bus.publish(connectTopic, connect);
    });
  }

  private sendControl(unit: string, control: ControlMessage): void {
    const send = (): void => this.bus.publish(controlTopic(unit), control);
    if (control.kind === 'roll-call') return void send();
    this.outgoing.pass(this.chooser.faultFor('control', unit, false), send, this.typeOfUnit.get(unit));
  }

  private receiveInterrupt(interrupt: Interrupt, deliver: () => void): void {
    if (!this.isOfThisBoot(interrupt)) return void deliver();
    const isAwaited = 'stores' in interrupt && this.chooser.awaits(interrupt.unit, interrupt.number);
    this.incoming.pass(this.chooser.faultFor('interrupt', interrupt.unit, isAwaited), deliver);
  }

  private receiveReport(report: UnitReport, deliver: () => void): void {
    if (report.kind !== 'done' || !this.isOfThisBoot(report)) return void deliver();
    this.incoming.pass(this.chooser.faultFor('report', report.unit, false), deliver, this.typeOfUnit.get(report.unit));
  }

  /** The machine ignores any other message, so a strike on one would be wasted. */
  private isOfThisBoot({ unit, epoch }: { unit: string; epoch: number }): boolean {
    return epoch === this.epoch && this.typeOfUnit.has(unit);
  }
}
