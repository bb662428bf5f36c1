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

/** After this many operator errors in a row, the request goes to GEPR. */
const MAX_REREADS = 10;

const READ = commandTable([[TypewriterOp.read], [IocCommand.record]]);
const COMMANDS = commandTable(
  [[TypewriterOp.read, TypewriterOp.write], [IocCommand.record]],
  [[TypewriterOp.alarm], [IocCommand.noData]],
);

/** .ITYPE, the manual's initializer: builds the typewriter's channel module, .MTYPE. */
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

/** TYIT (EP1): when the operator presses the error button, repeats the read without typing the prompt again. */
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

/** TYIO (EP2): accepts a single command, or a write followed by a read. */
function request(command: Word, second: () => Word): RequestAction {
  if (!isDual(command) || commandWord.opcode.get(command) !== TypewriterOp.write)
    return checkCommand(COMMANDS, command);
  return { action: isListed(READ, second()) ? 'write-then-read' : 'illegal' };
}

/**
 * TYSL (EP3): starts the first entry that can start. All programs share a typewriter, so an entry that waits for the
 * request button must not block those behind it.
 */
function select(channel: LogicalChannel): SelectAction {
  const entry = channel.queue.find(canStart);
  return entry ? { action: 'start', entry } : { action: 'none' };
}
