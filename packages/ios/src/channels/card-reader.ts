// .MGPIO, the card reader's channel module: CRIT, CRIO, CRSL and CRGP.

import { IocCommand, ReaderOp, ReaderStatus } from '@gecos/ge600';
import type { Site } from '@gecos/site';
import type { LogicalChannel } from '../tables/sct.ts';
import { commandTable } from './common.ts';
import type { ChannelModule } from './module.ts';
import { simulateOnModelB, unitRecordModule } from './unit-record.ts';

export function readerModule(): ChannelModule {
  return unitRecordModule({
    type: 'card-reader',
    prefix: 'CR',
    deviceName: 'CRD',
    commands: commandTable([Object.values(ReaderOp), [IocCommand.record, IocCommand.multirecord]]),
    recovery: 'GP09',
    returned: [ReaderStatus.lastBatch],
    routineStatuses: [ReaderStatus.lastBatch, ReaderStatus.hopperEmpty],
  });
}

/** .IGPIO */
export function initializeReader(site: Site, channel: LogicalChannel): void {
  simulateOnModelB(site, channel);
}
