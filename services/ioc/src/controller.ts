// The IOCs of a site. They keep only the connect that each channel is serving, and the processor's next repeat gives
// that back, so a restart loses nothing.

import {
  type Command,
  type Connect,
  commandTopic,
  type DeviceStatus,
  type FaultPlan,
  interruptTopic,
  isDue,
  type Surroundings,
  type Topic,
} from '@gecos/bus';
import { CommonStatus, channelIndex, commandWord, IocCommand, IocStatus, type Step } from '@gecos/ge600';
import { ending, refusal, STATUS_OF_FAULT } from './endings.ts';
import { gather, type Work } from './gather.ts';

interface Channel {
  /** By device number, less one. */
  units: { name: string; topic: Topic<Command> }[];
  doesMultirecord: boolean;
  /** The last connect taken. It stays after its answer, so that a repeat is known for one. */
  last?: Connect;
  isStruck: boolean;
  /** Present while the device has yet to answer. */
  work?: Work;
}

const isSame = (a: Connect, b: Connect | DeviceStatus): boolean =>
  a.number === b.number && a.unit === b.unit && a.epoch === b.epoch;

export class Controller {
  private readonly world: Surroundings;
  private readonly channels = new Map<number, Channel>();
  private readonly channelsOfUnit = new Map<string, Channel[]>();
  private readonly plan: FaultPlan;
  private readonly strikes: number[];
  private connects = 0;

  constructor(world: Surroundings, plan: FaultPlan) {
    this.world = world;
    this.plan = plan;
    this.strikes = plan.faults.map(() => 0);
    for (const subsystem of world.site.subsystems) {
      const units = subsystem.units.map(({ name }) => ({ name, topic: commandTopic(name) }));
      const channels = subsystem.channels.map(({ ioc, channel: number }) => {
        const channel = { units, doesMultirecord: world.site.iocs[ioc].model !== 'B', isStruck: false };
        this.channels.set(channelIndex(ioc, number), channel);
        return channel;
      });
      for (const { name } of units) this.channelsOfUnit.set(name, channels);
    }
  }

  connect(connect: Connect): void {
    const { bus } = this.world;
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
    if (!last || !isSame(last, connect) || last.issue !== connect.issue) channel.isStruck = this.strikesNext();
    channel.last = connect;
    channel.work = undefined;
    const objection = objectionTo(work.steps, channel);
    if (channel.isStruck) {
      const refused = refusal(connect, CommonStatus.ready, IocStatus.counterparity);
      bus.publish(interruptTopic, { ...refused, kind: 'counterparity', remark: { fault: 'counterparity' } });
    } else if (objection !== IocStatus.none) {
      bus.publish(interruptTopic, refusal(connect, CommonStatus.ready, objection));
    } else {
      channel.work = work;
      const { unit, epoch, number, issue, at, mount } = connect;
      bus.publish(device.topic, { unit, epoch, number, issue, at, mount, orders: work.orders });
    }
  }

  status(status: DeviceStatus): void {
    const { bus } = this.world;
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

  private strikesNext(): boolean {
    const before = this.connects++;
    const index = this.plan.faults.findIndex(
      (fault, at) => fault.kind === 'counterparity' && isDue(fault, [this.plan.seed, at], before, this.strikes[at]),
    );
    if (index >= 0) this.strikes[index]++;
    return index >= 0;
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
