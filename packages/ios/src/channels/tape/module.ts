// .MMTAP, the magnetic tape channel module.

import { TapeOp, TapeStatus } from '@gecos/devices';
import { commandWord, hasStatus, IocCommand, type Word } from '@gecos/ge600';
import type { ChannelModule, LogicalChannel, Termination } from '../../tables/channel.ts';
import type { IoEntry } from '../../tables/io-tables.ts';
import type { EndAction, RequestAction } from '../../tables/returns.ts';
import { checkCommand, commandTable, isReadyOrEndOfFile, LOST_INTERRUPT_MS, routinesOf, toGepr } from '../common.ts';
import type { ModuleContext } from '../context.ts';
import { trackPosition } from './position.ts';

const READS: readonly number[] = [TapeOp.readNine, TapeOp.readDecimal, TapeOp.readBinary];
const WRITES: readonly number[] = [TapeOp.writeNine, TapeOp.writeDecimal, TapeOp.writeBinary];
const OTHERS = Object.values(TapeOp).filter((opcode) => !READS.includes(opcode) && !WRITES.includes(opcode));

const COMMANDS = commandTable(
  [[...READS, ...WRITES], [IocCommand.record]],
  [WRITES, [IocCommand.character]],
  [OTHERS, [IocCommand.noData]],
);

/** Statuses for the two ends of a reel. They go to the program, and not to GEPR. */
const RETURNED = [TapeStatus.endOfTape, TapeStatus.blankTape, TapeStatus.atLoadPoint];

/** .IMTAP: builds the module. */
export function tapeModule({ enableAllocator }: ModuleContext): ChannelModule {
  return {
    type: 'magnetic-tape',
    routines: routinesOf('MT'),
    interrupt,
    // MTIT for a special interrupt: a rewind has ended or a reel has been mounted, so a request that found the handler
    // busy can now start.
    special() {
      enableAllocator();
      return 'start-io';
    },
    request,
    // MTSL
    select: () => ({ action: 'general' }),
    // MTGP
    error: () => ({ action: 'recover', module: 'GP30' }),
    lostInterruptMs: LOST_INTERRUPT_MS,
    allowsMultirecord: false,
    deviceName: 'TAP',
    typesCommand: true,
    iocMicros: 0,
    routineStatuses: RETURNED,
  };
}

/** MTIT (EP1): updates the reel's position, and decides whether the status goes to the program or to GEPR. */
function interrupt(channel: LogicalChannel, entry: IoEntry, ending: Termination): EndAction {
  const { status1 } = entry;
  if (ending.kind === 'termination') trackPosition(entry.sct.tape, entry.command, status1, ending.residue);
  const returns = isReadyOrEndOfFile(status1) || RETURNED.some((status) => hasStatus(status1, status));
  return returns ? 'status' : toGepr(channel, entry);
}

/** MTIO (EP2): checks the command. A write of a single character has a return of its own. */
function request(command: Word): RequestAction {
  const checked = checkCommand(COMMANDS, command);
  const isCharacter = checked.action === 'transfer' && commandWord.ioc.get(command) === IocCommand.character;
  return isCharacter ? { action: 'single-character' } : checked;
}
