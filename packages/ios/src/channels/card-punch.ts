// .MCPIO, the card punch's channel module: CPIT, CPIO, CPSL and CPGP.

import { PunchOp } from '@gecos/devices';
import { IocCommand } from '@gecos/ge600';
import type { Site } from '@gecos/site';
import type { ChannelModule, LogicalChannel } from '../tables/channel.ts';
import { commandTable } from './common.ts';
import type { ModuleContext } from './context.ts';
import { simulateOnModelB, unitRecordModule } from './unit-record.ts';

export function punchModule({ core }: ModuleContext): ChannelModule {
  return unitRecordModule(core, {
    type: 'card-punch',
    prefix: 'CP',
    deviceName: 'PCH',
    commands: commandTable([Object.values(PunchOp), [IocCommand.record, IocCommand.cardPunch, IocCommand.multirecord]]),
    recovery: 'GP15',
    returned: [],
    routineStatuses: [],
  });
}

/** .ICPIO: turns on multirecord simulation for a CPZ100, which takes one card per connect, and for a model B IOC. */
export function initializePunch(site: Site, channel: LogicalChannel): void {
  const { description } = channel.devices[0].unit;
  if (description.type === 'card-punch' && description.model === 'CPZ100') channel.simulation = 'cpz100';
  simulateOnModelB(site, channel);
}
