// .MTYPE, the typewriter's channel module.

import { TypewriterOp, TypewriterStatus } from '@gecos/devices';
import { commandWord, hasStatus, IocCommand, isDual, isReady, type Word, type Words } from '@gecos/ge600';
import type { ChannelModule, LogicalChannel, Termination } from '../tables/channel.ts';
import { canStart } from '../tables/eligibility.ts';
import type { IoEntry } from '../tables/io-tables.ts';
import type { EndAction, RequestAction, SelectAction } from '../tables/returns.ts';
import { checkCommand, commandTable, isListed, LOST_INTERRUPT_MS, routinesOf, toGepr } from './common.ts';
import type { ModuleContext } from './context.ts';
import { startListAt } from './progress.ts';

/** After this many of the operator's errors in a row, the request goes to GEPR. */
const MAX_REREADS = 10;

const READ = commandTable([[TypewriterOp.read], [IocCommand.record]]);
const COMMANDS = commandTable(
  [[TypewriterOp.read, TypewriterOp.write], [IocCommand.record]],
  [[TypewriterOp.alarm], [IocCommand.noData]],
);

/** .ITYPE */
export function typewriterModule({ core }: ModuleContext): ChannelModule {
  return {
    type: 'typewriter',
    routines: routinesOf('TY'),
    interrupt: (channel, entry, ending) => interrupt(core, channel, entry, ending),
    special: () => 'gespec',
    request,
    select,
    // TYGP
    error: () => ({ action: 'recover', module: 'GP22' }),
    lostInterruptMs: LOST_INTERRUPT_MS,
    allowsMultirecord: false,
    deviceName: 'TYP',
    typesCommand: false,
    iocMicros: 0,
    routineStatuses: [TypewriterStatus.operatorError, TypewriterStatus.operatorDistracted],
  };
}

/** TYIT: an operator who presses the error button types the line again, with no second prompt. */
function interrupt(core: Words, channel: LogicalChannel, entry: IoEntry, ending: Termination): EndAction {
  if (isReady(entry.status1)) return 'status';
  if (hasStatus(entry.status1, TypewriterStatus.operatorDistracted)) Object.assign(entry, entry.prompt);
  if (!hasStatus(entry.status1, TypewriterStatus.operatorError) || entry.retries >= MAX_REREADS) {
    return toGepr(channel, entry);
  }
  entry.retries++;
  if (ending.order === 1) {
    const { command, secondCommand, firstDcw, nextDcw } = entry;
    entry.prompt = { command, secondCommand, firstDcw, nextDcw };
    entry.command = secondCommand;
    entry.secondCommand = 0;
    startListAt(core, entry, entry.secondList);
  }
  return 'reissue-read';
}

/** TYIO */
function request(command: Word, second: () => Word): RequestAction {
  if (!isDual(command) || commandWord.opcode.get(command) !== TypewriterOp.write)
    return checkCommand(COMMANDS, command);
  return { action: isListed(READ, second()) ? 'write-then-read' : 'illegal' };
}

/** TYSL: all programs share a typewriter, so one that waits for the request button holds up nobody. */
function select(channel: LogicalChannel): SelectAction {
  const entry = channel.queue.find(canStart);
  return entry ? { action: 'start', entry } : { action: 'none' };
}
