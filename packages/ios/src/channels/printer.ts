// .MPRIO, the printer's channel module: PRIT, PRIO, PRSL and PRGP.

import { PrinterOp } from '@gecos/devices';
import { IocCommand } from '@gecos/ge600';
import type { ChannelModule } from '../tables/channel.ts';
import { commandTable } from './common.ts';
import type { ModuleContext } from './context.ts';
import { unitRecordModule } from './unit-record.ts';

/** .IPRIO: builds the module. .IIOS then calls `simulateOnModelB` for each of its channels. */
export function printerModule({ core }: ModuleContext): ChannelModule {
  return unitRecordModule(core, {
    type: 'printer',
    prefix: 'PR',
    deviceName: 'PRT',
    commands: commandTable([Object.values(PrinterOp), [IocCommand.record, IocCommand.multirecord]]),
    recovery: 'GP13',
    returned: [],
    routineStatuses: [],
  });
}
