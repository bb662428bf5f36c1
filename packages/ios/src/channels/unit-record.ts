// The routines of the card reader's, the card punch's and the printer's channel modules, which differ only in a table.

import type { DeviceType } from '@gecos/devices';
import { hasStatus, isReady, type Status, statusWord1, type Words } from '@gecos/ge600';
import type { Site } from '@gecos/site';
import type { ChannelModule, LogicalChannel, Termination } from '../tables/channel.ts';
import type { IoEntry } from '../tables/io-tables.ts';
import type { EndAction, RecoveryModule } from '../tables/returns.ts';
import {
  type CommandTable,
  checkCommand,
  isMultirecordCommand,
  LOST_INTERRUPT_MS,
  routinesOf,
  toGepr,
} from './common.ts';
import { advancePastRecords } from './progress.ts';

export interface UnitRecordTable {
  type: DeviceType;
  prefix: string;
  deviceName: string;
  commands: CommandTable;
  recovery: RecoveryModule;
  /** Statuses other than ready that go to the program, and not to GEPR. */
  returned: readonly Status[];
  routineStatuses: readonly Status[];
}

export function unitRecordModule(core: Words, table: UnitRecordTable): ChannelModule {
  const { type, prefix, deviceName, routineStatuses } = table;
  return {
    type,
    routines: routinesOf(prefix),
    interrupt: (channel, entry, ending) => interrupt(table, core, channel, entry, ending),
    special: () => 'gespec',
    request: (command) => checkCommand(table.commands, command),
    select: () => ({ action: 'multirecord' }),
    error: () => ({ action: 'recover', module: table.recovery }),
    lostInterruptMs: LOST_INTERRUPT_MS,
    allowsMultirecord: true,
    deviceName,
    typesCommand: false,
    iocMicros: 0,
    routineStatuses,
  };
}

/** Turns on multirecord simulation for a channel on a model B IOC, which has no multirecord command. */
export function simulateOnModelB(site: Site, channel: LogicalChannel): void {
  if (channel.paths.some(({ ioc }) => site.iocs[ioc].model === 'B')) channel.simulation ??= 'ioc';
}

export function isSimulated(channel: LogicalChannel, entry: IoEntry): boolean {
  return channel.simulation !== undefined && isMultirecordCommand(entry.command);
}

function interrupt(
  table: UnitRecordTable,
  core: Words,
  channel: LogicalChannel,
  entry: IoEntry,
  ending: Termination,
): EndAction {
  const left = advancePastRecords(core, entry, ending.residue);
  const isGood = isReady(entry.status1);
  const returns = isGood || table.returned.some((status) => hasStatus(entry.status1, status));
  if (!isSimulated(channel, entry)) return returns ? 'status' : toGepr(channel, entry);

  if (isGood && left > 0) return channel.simulation === 'cpz100' ? 'next-cpz100-card' : 'next-record';
  // Report the residue that an IOC with a multirecord command would have reported.
  entry.status1 = statusWord1.recordResidue.set(entry.status1, left);
  return returns ? 'simulated-status' : `simulated-${toGepr(channel, entry)}`;
}
