// I/O commands: the word that a program writes in a select sequence, and that the primary mailbox holds once IOS has
// put in the device and the channel.

import { MAX_RECORD_COUNT } from './limits.ts';
import { layout, type Word } from './word.ts';

export const DEVICE_TYPES = [
  'card-reader',
  'card-punch',
  'printer',
  'magnetic-tape',
  'disc',
  'drum',
  'paper-tape',
  'typewriter',
  'datanet-30',
] as const;

/** A type of peripheral, and the name of the service that hosts its units. */
export type DeviceType = (typeof DEVICE_TYPES)[number];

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

export const ReaderOp = { readBinary: 0o01, readDecimal: 0o02, readMixed: 0o03 } as const;

export const PunchOp = { punchBinary: 0o11, punchDecimal: 0o12, punchEdited: 0o13 } as const;

export const PrinterOp = { print: 0o10, printEdited: 0o30 } as const;

export const TapeOp = {
  readNine: 0o03,
  readDecimal: 0o04,
  readBinary: 0o05,
  writeNine: 0o13,
  writeDecimal: 0o14,
  writeBinary: 0o15,
  density6250: 0o41,
  density800: 0o42,
  density556: 0o43,
  forwardRecord: 0o44,
  forwardFile: 0o45,
  backRecord: 0o46,
  backFile: 0o47,
  erase: 0o54,
  writeMark: 0o55,
  highDensity: 0o60,
  lowDensity: 0o61,
  density200: 0o64,
  density1600: 0o65,
  rewind: 0o70,
  unload: 0o72,
} as const;

/** The disc and the drum. IOS serves the last three itself, for linked files. */
export const StorageOp = {
  read: 0o25,
  write: 0o31,
  writeAndVerify: 0o33,
  seek: 0o34,
  forwardRecord: 0o44,
  backRecord: 0o46,
  rewind: 0o70,
} as const;

export const PaperTapeOp = {
  read: 0o02,
  punch: 0o11,
  punchDouble: 0o13,
  punchSingle: 0o16,
  punchEdited: 0o31,
} as const;

export const TypewriterOp = { read: 0o03, write: 0o13, alarm: 0o51 } as const;

/** Reconstructed. */
export const DatanetOp = { read: 0o01, write: 0o11 } as const;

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
