// The IOCs of a site. Their only state is the connect that each channel is serving. The processor re-sends that connect
// until it is answered, so a restart loses nothing.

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
import { type DecodedConnect, gather } from './gather.ts';
import { answerInterrupt, refusalInterrupt, STATUS_OF_FAULT } from './interrupts.ts';

interface Channel {
  /** The channel's units, indexed by device number minus one. */
  units: { name: string; topic: Topic<Command> }[];
  doesMultirecord: boolean;
  /** The last connect that the channel accepted. It is kept after its answer, so that a re-send can be recognised. */
  last?: Connect;
  /** Defined until the device answers. */
  decoded?: DecodedConnect;
}

const isSameConnect = (a: Connect, b: Connect | DeviceStatus | CounterparityOrder): boolean =>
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
      bus.publish(interruptTopic, refusalInterrupt(connect, CommonStatus.badDevice));
      return;
    }
    const { last } = channel;
    if (last && channel.decoded && last.epoch === connect.epoch && !isSameConnect(last, connect)) {
      // A later turn means that the processor has given up on the old connect. An earlier turn is a stale re-send.
      if (connect.turn === last.turn) bus.publish(interruptTopic, refusalInterrupt(connect, CommonStatus.channelBusy));
      if (connect.turn <= last.turn) return;
    }

    const decoded = gather(connect);
    channel.last = connect;
    channel.decoded = undefined;
    const iocStatus = startStatus(decoded.steps, channel);
    const counterparity = this.counterparities.get(connect.unit);
    if (counterparity && isSameConnect(connect, counterparity) && counterparity.issue === connect.issue) {
      const refused = refusalInterrupt(connect, CommonStatus.ready, IocStatus.counterparity);
      const { issue } = connect;
      bus.publish(interruptTopic, { ...refused, kind: 'counterparity', issue, remark: { fault: 'counterparity' } });
    } else if (iocStatus !== IocStatus.none) {
      bus.publish(interruptTopic, refusalInterrupt(connect, CommonStatus.ready, iocStatus));
    } else {
      channel.decoded = decoded;
      const { unit, epoch, number, issue, at, mount, answered } = connect;
      bus.publish(device.topic, { unit, epoch, number, issue, at, mount, answered, orders: decoded.orders });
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
      if (!channel.decoded || !channel.last || !isSameConnect(channel.last, status)) continue;
      bus.publish(interruptTopic, answerInterrupt(channel.decoded, status));
      channel.decoded = undefined;
    }
  }
}

/** Returns the IOC status that says why these commands cannot start, or `IocStatus.none` if they can. */
function startStatus(steps: readonly Step[], channel: Channel): number {
  for (const { command, list } of steps) {
    const kind = commandWord.ioc.get(command);
    const isKnown = kind === IocCommand.multirecord ? channel.doesMultirecord : kind <= IocCommand.character;
    if (!isKnown) return IocStatus.illegalCommand;
    if (list?.fault && list.lengths.length === 0) return STATUS_OF_FAULT[list.fault];
  }
  return IocStatus.none;
}
