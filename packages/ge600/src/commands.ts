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

/** What the IOC itself does for a command. */
export const IocCommand = {
  /** One record. With a count of 2, a second command follows in the same connect. */
  record: 0,
  /** No data; the count is a number of repeats. */
  noData: 1,
  /** One card; the count is its twelve rows. */
  cardPunch: 2,
  /** As many records as the count, each ended by an IOTD. */
  multirecord: 3,
  /** A record of the one character in the control field. */
  character: 4,
} as const;

/** The count that announces a second command. */
export const DUAL_COUNT = 2;

/** Every device answers these two. */
export const StatusOp = { request: 0o00, reset: 0o40 } as const;

/** The seek of the disc and the drum. The IOC takes its data from a mailbox, not through a DCW. */
export const SEEK_OPCODE = 0o34;

/** Among commands that move data, this bit of the opcode tells output from input. */
export function isWrite(opcode: number): boolean {
  return (opcode & 0o10) !== 0;
}

/** The records or repeats that a command asks for. */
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

/** The first command of a five-word select sequence: a seek, or a typewriter's write before its read. */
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
