// The IOCs of a site. They keep only the connect that each channel is serving, and the processor's next repeat gives
// that back, so a restart loses nothing.

import type { ServiceContext } from '@gecos/bus';
import { CommonStatus, channelIndex, commandWord, IocCommand, IocStatus, type Step } from '@gecos/ge600';
import {
  type Command,
  type Connect,
  type CounterparityOrder,
  commandTopic,
  type DeviceStatus,
  interruptTopic,
  type Topic,
} from '@gecos/protocol';
import { ending, refusal, STATUS_OF_FAULT } from './endings.ts';
import { gather, type Work } from './gather.ts';

interface Channel {
  /** By device number, less one. */
  units: { name: string; topic: Topic<Command> }[];
  doesMultirecord: boolean;
  /** The last connect taken. It stays after its answer, so that a repeat is known for one. */
  last?: Connect;
  /** Present while the device has yet to answer. */
  work?: Work;
}

const isSame = (a: Connect, b: Connect | DeviceStatus | CounterparityOrder): boolean =>
  a.number === b.number && a.unit === b.unit && a.epoch === b.epoch;

export class Controller {
  private readonly context: ServiceContext;
  private readonly channels = new Map<number, Channel>();
  private readonly channelsOfUnit = new Map<string, Channel[]>();
  /** By unit: the connect that an injected fault is to answer with a counterparity interrupt. */
  private readonly counterparities = new Map<string, CounterparityOrder>();

  constructor(context: ServiceContext) {
    this.context = context;
    for (const subsystem of context.site.subsystems) {
      const units = subsystem.units.map(({ name }) => ({ name, topic: commandTopic(name) }));
      const channels = subsystem.channels.map(({ ioc, channel: number }) => {
        const channel = { units, doesMultirecord: context.site.iocs[ioc].model !== 'B' };
        this.channels.set(channelIndex(ioc, number), channel);
        return channel;
      });
      for (const { name } of units) this.channelsOfUnit.set(name, channels);
    }
  }

  connect(connect: Connect): void {
    const { bus } = this.context;
    const { primary } = connect.mailboxes;
    const channel = this.channels.get(channelIndex(connect.ioc, commandWord.channel.get(primary)));
    const device = channel?.units[commandWord.device.get(primary) - 1];
    if (!channel || device?.name !== connect.unit) {
      bus.publish(interruptTopic, refusal(connect, CommonStatus.badDevice));
      return;
    }
    const { last } = channel;
    if (last && channel.work && last.epoch === connect.epoch && !isSame(last, connect)) {
      // A later turn means that the processor has given the old connect up. An earlier one is a stray repeat.
      if (connect.turn === last.turn) bus.publish(interruptTopic, refusal(connect, CommonStatus.channelBusy));
      if (connect.turn <= last.turn) return;
    }

    const work = gather(connect);
    channel.last = connect;
    channel.work = undefined;
    const objection = objectionTo(work.steps, channel);
    const counterparity = this.counterparities.get(connect.unit);
    if (counterparity && isSame(connect, counterparity) && counterparity.issue === connect.issue) {
      const refused = refusal(connect, CommonStatus.ready, IocStatus.counterparity);
      bus.publish(interruptTopic, { ...refused, kind: 'counterparity', remark: { fault: 'counterparity' } });
    } else if (objection !== IocStatus.none) {
      bus.publish(interruptTopic, refusal(connect, CommonStatus.ready, objection));
    } else {
      channel.work = work;
      const { unit, epoch, number, issue, at, mount, answered } = connect;
      bus.publish(device.topic, { unit, epoch, number, issue, at, mount, answered, orders: work.orders });
    }
  }

  armCounterparity(order: CounterparityOrder): void {
    if (this.channelsOfUnit.has(order.unit)) this.counterparities.set(order.unit, order);
  }

  status(status: DeviceStatus): void {
    const { bus } = this.context;
    if (status.kind !== 'answer') {
      bus.publish(interruptTopic, status);
      return;
    }
    for (const channel of this.channelsOfUnit.get(status.unit) ?? []) {
      if (!channel.work || !channel.last || !isSame(channel.last, status)) continue;
      bus.publish(interruptTopic, ending(channel.work, status));
      channel.work = undefined;
    }
  }
}

/** Why the IOC cannot start these commands, as its status. */
function objectionTo(steps: readonly Step[], channel: Channel): number {
  for (const { command, list } of steps) {
    const kind = commandWord.ioc.get(command);
    const isKnown = kind === IocCommand.multirecord ? channel.doesMultirecord : kind <= IocCommand.character;
    if (!isKnown) return IocStatus.illegalCommand;
    if (list?.fault && list.lengths.length === 0) return STATUS_OF_FAULT[list.fault];
  }
  return IocStatus.none;
}
