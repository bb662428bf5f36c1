// .MPRIO, the printer's channel module: PRIT, PRIO, PRSL and PRGP.

import { IocCommand, PrinterOp } from '@gecos/ge600';
import type { Site } from '@gecos/site';
import type { LogicalChannel } from '../tables/sct.ts';
import { commandTable } from './common.ts';
import type { ChannelModule } from './module.ts';
import { simulateOnModelB, unitRecordModule } from './unit-record.ts';

export function printerModule(): ChannelModule {
  return unitRecordModule({
    type: 'printer',
    prefix: 'PR',
    deviceName: 'PRT',
    commands: commandTable([Object.values(PrinterOp), [IocCommand.record, IocCommand.multirecord]]),
    recovery: 'GP13',
    returned: [],
    routineStatuses: [],
  });
}

/** .IPRIO */
export function initializePrinter(site: Site, channel: LogicalChannel): void {
  simulateOnModelB(site, channel);
}
