// Command checks and status checks that all the channel modules share.

import { commandWord, hasStatus, IocCommand, isReady, Major, StatusOp, statusWord1, type Word } from '@gecos/ge600';
import type { ChannelModule, LogicalChannel } from '../tables/channel.ts';
import type { IoEntry } from '../tables/io-tables.ts';
import type { RequestAction } from '../tables/returns.ts';

/** EP5 of most modules (reconstructed). It is longer than a service takes to restart. */
export const LOST_INTERRUPT_MS = 10_000;

export function routinesOf(prefix: string): ChannelModule['routines'] {
  return { interrupt: `${prefix}IT`, request: `${prefix}IO`, select: `${prefix}SL`, error: `${prefix}GP` };
}

/** For each opcode that a device takes, the IOC commands that may go with it. */
export type CommandTable = ReadonlyMap<number, readonly number[]>;

export function commandTable(...rows: [opcodes: readonly number[], iocCommands: readonly number[]][]): CommandTable {
  const table = new Map<number, readonly number[]>();
  for (const [opcodes, iocCommands] of rows) {
    for (const opcode of opcodes) table.set(opcode, [...(table.get(opcode) ?? []), ...iocCommands]);
  }
  return table;
}

export function isListed(table: CommandTable, command: Word): boolean {
  return table.get(commandWord.opcode.get(command))?.includes(commandWord.ioc.get(command)) ?? false;
}

const STATUS_COMMANDS = commandTable([Object.values(StatusOp), [IocCommand.noData]]);

/** Whether the command is Request Status or Reset Status. Its status is its result, so GEPR must not act on it. */
export function asksForStatus(command: Word): boolean {
  return isListed(STATUS_COMMANDS, command);
}

/** EP2 for a device that takes one command per request. */
export function checkCommand(table: CommandTable, command: Word): RequestAction {
  if (asksForStatus(command)) return { action: 'force-override' };
  return { action: isListed(table, command) ? 'transfer' : 'illegal' };
}

/** Whether the entry's status is an error of the unit, to be counted and recorded in the accounting file. */
export function isError(module: ChannelModule, { status1, command }: IoEntry): boolean {
  if (statusWord1.abort.get(status1)) return true;
  if (asksForStatus(command)) return false;
  if (statusWord1.powerOff.get(status1)) return true;
  const major = statusWord1.major.get(status1);
  if (major === Major.ready || major === Major.deviceBusy || major === Major.endOfFile) return false;
  return !module.routineStatuses.some((status) => hasStatus(status1, status));
}

/** Counts the entry's status if it is an error. Returns true if that brings the unit to its error threshold. */
export function reachesThreshold(channel: LogicalChannel, entry: IoEntry): boolean {
  const { module, errorThreshold } = channel;
  return isError(module, entry) && ++entry.sct.unit.errors % errorThreshold === 0;
}

/** Counts the entry's error, and returns the action with which EP1 passes the entry to GEPR. */
export function toGepr(channel: LogicalChannel, entry: IoEntry): 'gepr' | 'threshold' {
  return reachesThreshold(channel, entry) ? 'threshold' : 'gepr';
}

export function isMultirecordCommand(command: Word): boolean {
  return commandWord.ioc.get(command) === IocCommand.multirecord;
}

export function isReadyOrEndOfFile(status1: Word): boolean {
  return isReady(status1) || isEndOfFile(status1);
}

export function isEndOfFile(status1: Word): boolean {
  return statusWord1.major.get(status1) === Major.endOfFile && !statusWord1.abort.get(status1);
}
