// .MGPIO, the card reader's channel module: CRIT, CRIO, CRSL and CRGP.

import { ReaderOp, ReaderStatus } from '@gecos/devices';
import { IocCommand } from '@gecos/ge600';
import type { ChannelModule } from '../tables/channel.ts';
import { commandTable } from './common.ts';
import type { ModuleContext } from './context.ts';
import { unitRecordModule } from './unit-record.ts';

/** .IGPIO: builds the module. .IIOS then calls `simulateOnModelB` for each of its channels. */
export function readerModule({ core }: ModuleContext): ChannelModule {
  return unitRecordModule(core, {
    type: 'card-reader',
    prefix: 'CR',
    deviceName: 'CRD',
    commands: commandTable([Object.values(ReaderOp), [IocCommand.record, IocCommand.multirecord]]),
    recovery: 'GP09',
    returned: [ReaderStatus.lastBatch],
    routineStatuses: [ReaderStatus.lastBatch, ReaderStatus.hopperEmpty],
  });
}
