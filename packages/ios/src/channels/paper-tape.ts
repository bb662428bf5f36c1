// .MPTAP, the paper tape reader and punch's channel module: PTIT, PTIO, PTSL and PTGP.

import { PaperTapeOp } from '@gecos/devices';
import { IocCommand } from '@gecos/ge600';
import type { ChannelModule } from '../tables/channel.ts';
import { checkCommand, commandTable, isReadyOrEndOfFile, LOST_INTERRUPT_MS, routinesOf, toGepr } from './common.ts';

const COMMANDS = commandTable([Object.values(PaperTapeOp), [IocCommand.record]]);

/** .IPTAP: builds the module. */
export function paperTapeModule(): ChannelModule {
  return {
    type: 'paper-tape',
    routines: routinesOf('PT'),
    interrupt: (channel, entry) => (isReadyOrEndOfFile(entry.status1) ? 'status' : toGepr(channel, entry)),
    special: () => 'no-action',
    request: (command) => checkCommand(COMMANDS, command),
    select: () => ({ action: 'general' }),
    error: () => ({ action: 'recover', module: 'GP11' }),
    lostInterruptMs: LOST_INTERRUPT_MS,
    allowsMultirecord: false,
    deviceName: 'PPT',
    typesCommand: true,
    iocMicros: 0,
    routineStatuses: [],
  };
}
