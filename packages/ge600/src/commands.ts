// I/O commands: the word that a program writes in a select sequence, and that the primary mailbox holds once IOS has
// put in the device and the channel.

import { MAX_RECORD_COUNT } from './limits.ts';
import { layout, type Word } from './word.ts';

export const commandWord = layout({
  opcode: [0, 5],
  device: [6, 11],
  channel: [12, 17],
  ioc: [18, 22],
  control: [24, 29],
  count: [30, 35],
});

/** The values of a command's `ioc` field, which tells the IOC how to run the transfer. */
export const IocCommand = {
  /** Transfer one record. With a count of 2, a second command follows in the same connect. */
  record: 0,
  /** Transfer no data. The count says how many times the device repeats the command. */
  noData: 1,
  /** Punch one card. The count is 12, for the card's rows. */
  cardPunch: 2,
  /** Transfer as many records as the count says. An IOTD ends each one. */
  multirecord: 3,
  /** Write a record of one character, which is in the command's control field. */
  character: 4,
} as const;

/** A single-record command with this count is followed by a second command. */
export const DUAL_COUNT = 2;

/** Request Status and Reset Status, the two opcodes that every device accepts. */
export const StatusOp = { request: 0o00, reset: 0o40 } as const;

/** The seek of the disc and the drum. The IOC takes its data from a mailbox, not through a DCW. */
export const SEEK_OPCODE = 0o34;

/** Whether an opcode that moves data is output. Bit 0o10 is set in every output opcode, and in no input opcode. */
export function isWrite(opcode: number): boolean {
  return (opcode & 0o10) !== 0;
}

/** Returns the number of records or repeats that a command asks for. */
export function commandCount(command: Word): number {
  const ioc = commandWord.ioc.get(command);
  if (ioc !== IocCommand.multirecord && ioc !== IocCommand.noData) return 1;
  return commandWord.count.get(command) || MAX_RECORD_COUNT;
}

export function movesData(command: Word): boolean {
  const ioc = commandWord.ioc.get(command);
  return ioc !== IocCommand.noData && ioc !== IocCommand.character;
}

export function recordCommand(opcode: number): Word {
  return commandWord.opcode.of(opcode);
}

/** Returns the first command of a five-word select sequence: a seek, or a typewriter's write before its read. */
export function dualCommand(opcode: number): Word {
  return commandWord.pack({ opcode, count: DUAL_COUNT });
}

export function multirecordCommand(opcode: number, count: number): Word {
  return commandWord.opcode.of(opcode) + commandWord.ioc.of(IocCommand.multirecord) + commandWord.count.of(count);
}

export function noDataCommand(opcode: number, count = 1): Word {
  return commandWord.pack({ opcode, ioc: IocCommand.noData, count });
}

export function cardPunchCommand(opcode: number): Word {
  return commandWord.pack({ opcode, ioc: IocCommand.cardPunch, count: 12 });
}
