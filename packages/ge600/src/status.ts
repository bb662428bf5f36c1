// The two status words, and the statuses that devices give. The substatus values are those of the later 6000 line;
// the drum's and the paper tape's are chosen by analogy with the disc's and the card reader's.

import type { DeviceType } from './commands.ts';
import { layout, octal, type Word } from './word.ts';

export const statusWord1 = layout({
  sync: [0, 0],
  powerOff: [1, 1],
  major: [2, 5],
  substatus: [6, 11],
  /** 1 for a termination interrupt, 0 for an initiation interrupt. */
  terminate: [16, 16],
  abort: [17, 17],
  ioc: [18, 23],
  recordResidue: [30, 35],
});

export const statusWord2 = layout({
  /** The address after the last word moved. */
  address: [0, 17],
  /** Characters used in the last word; 0 when it is full. */
  characters: [18, 20],
  read: [21, 21],
  dcwType: [22, 23],
  wordResidue: [24, 35],
});

export const Major = {
  ready: 0o00,
  deviceBusy: 0o01,
  attention: 0o02,
  dataAlert: 0o03,
  endOfFile: 0o04,
  reject: 0o05,
  intermediate: 0o06,
  channelBusy: 0o10,
  /** Given by IOS, not by a device, at the end of a linked file. */
  endOfLinkedFile: 0o17,
} as const;

/** Bits 18-23 of status word 1: what the IOC found wrong. The values are reconstructed. */
export const IocStatus = {
  none: 0,
  illegalCommand: 0o01,
  twoTdcws: 0o02,
  outsideMemory: 0o03,
  listTooLong: 0o04,
  /** Set by IOS when a connect's interrupt never came. */
  lostInterrupt: 0o10,
  /** The IOC's queue counter failed its parity check; the connect was not started. */
  counterparity: 0o20,
} as const;

export interface Status {
  readonly major: number;
  readonly substatus: number;
}

const busy = (substatus: number): Status => ({ major: Major.deviceBusy, substatus });
const attention = (substatus: number): Status => ({ major: Major.attention, substatus });
const alert = (substatus: number): Status => ({ major: Major.dataAlert, substatus });
const endOfFile = (substatus: number): Status => ({ major: Major.endOfFile, substatus });
const reject = (substatus: number): Status => ({ major: Major.reject, substatus });

export const CommonStatus = {
  ready: { major: Major.ready, substatus: 0 },
  deviceBusy: busy(0),
  offLine: attention(0),
  badOpcode: reject(0o01),
  badDevice: reject(0o02),
  commandParity: reject(0o04),
  channelBusy: { major: Major.channelBusy, substatus: 0 },
} as const;

export const ReaderStatus = {
  hopperEmpty: attention(0o01),
  lastBatch: attention(0o05),
  jam: attention(0o20),
  readAlert: attention(0o40),
  invalidPunch: alert(0o02),
  dualReadMismatch: alert(0o04),
} as const;

export const PunchStatus = {
  hopperEmpty: attention(0o01),
  feedFailure: attention(0o10),
  jam: attention(0o20),
  transmissionParity: alert(0o02),
} as const;

export const PrinterStatus = {
  outOfPaper: attention(0o01),
  check: attention(0o10),
  alertBeforePrinting: alert(0o02),
} as const;

/** The bits of a tape handler's ready status. */
export const TapeReady = { writeProtected: 0o01, atLoadPoint: 0o02, nineTrack: 0o04 } as const;

export const TapeStatus = {
  rewinding: busy(0o01),
  writeProtected: attention(0o01),
  standby: attention(0o04),
  handlerCheck: attention(0o10),
  blankTapeOnWrite: attention(0o20),
  blankTape: alert(0o02),
  lateralParity: alert(0o10),
  endOfTape: alert(0o40),
  sevenTrackMark: endOfFile(0o17),
  nineTrackMark: endOfFile(0o23),
  atLoadPoint: reject(0o10),
  nineTrackError: reject(0o40),
} as const;

export const StorageStatus = {
  fault: attention(0o10),
  standby: attention(0o20),
  transmissionParity: alert(0o02),
  badSeekAddress: alert(0o04),
  checkCharacter: alert(0o20),
  compare: alert(0o40),
  lastConsecutiveBlock: endOfFile(0o01),
  blockCountLimit: endOfFile(0o02),
  badSequence: reject(0o10),
} as const;

export const PaperTapeStatus = {
  noTape: attention(0o01),
  check: attention(0o10),
  jam: attention(0o20),
  parity: alert(0o02),
  endOfTape: endOfFile(0),
} as const;

export const TypewriterStatus = {
  /** To a status command: a line has been typed, and waits to be read (ours). */
  requested: { major: Major.ready, substatus: 0o01 },
  transmissionParity: alert(0o02),
  operatorError: alert(0o04),
  operatorDistracted: alert(0o10),
  badFormat: alert(0o20),
  messageTooLong: alert(0o40),
} as const;

export const DatanetStatus = {
  /** After a read: that was an ICM, and its data comes next. After a write: the ICM is rejected. */
  intermediate: { major: Major.intermediate, substatus: 0 },
  /** The output was taken, and the line wants no more until it asks (ours). */
  lineFull: { major: Major.ready, substatus: 0o01 },
  halted: attention(0o02),
  fault: attention(0o10),
  transmissionParity: alert(0o02),
} as const;

const DEVICE_STATUSES: Record<DeviceType, Record<string, Status>> = {
  'card-reader': ReaderStatus,
  'card-punch': PunchStatus,
  printer: PrinterStatus,
  'magnetic-tape': TapeStatus,
  disc: StorageStatus,
  drum: StorageStatus,
  'paper-tape': PaperTapeStatus,
  typewriter: TypewriterStatus,
  'datanet-30': DatanetStatus,
};

/** Whether status word 1 holds this status from a device that has power. */
export function hasStatus(word: Word, status: Status): boolean {
  return (
    statusWord1.major.get(word) === status.major &&
    statusWord1.substatus.get(word) === status.substatus &&
    !statusWord1.powerOff.get(word)
  );
}

/** Whether status word 1 tells of a command that ended with nothing to report. */
export function isReady(word: Word): boolean {
  return statusWord1.major.get(word) === Major.ready && !statusWord1.powerOff.get(word) && !statusWord1.abort.get(word);
}

/** Status word 1 for a status that IOS gives without a connect. */
export function terminateStatus(status: Status, recordResidue = 0): Word {
  return statusWord1.pack({ sync: 1, terminate: 1, major: status.major, substatus: status.substatus, recordResidue });
}

/** Status word 1 in words, such as `out of paper (02/01)`. */
export function describeStatus(type: DeviceType, word: Word): string {
  const { powerOff, major, substatus, ioc } = statusWord1.unpack(word);
  if (powerOff) return 'power off';
  if (ioc !== IocStatus.none) return nameOf(IocStatus, (value) => value === ioc) ?? `IOC status ${octal(ioc, 2)}`;
  return `${statusName(type, major, substatus)} (${octal(major, 2)}/${octal(substatus, 2)})`;
}

/** Such as `out of paper`. A substatus with no name takes that of its major status, or failing that `status`. */
export function statusName(type: DeviceType, major: number, substatus: number): string {
  const statuses: Record<string, Status> = { ...CommonStatus, ...DEVICE_STATUSES[type] };
  return (
    nameOf(statuses, (it) => it.major === major && it.substatus === substatus) ??
    nameOf(Major, (value) => value === major) ??
    'status'
  );
}

function nameOf<Value>(table: Record<string, Value>, matches: (value: Value) => boolean): string | undefined {
  const key = Object.keys(table).find((name) => matches(table[name]));
  return key?.replace(/[A-Z]/g, (capital) => ` ${capital.toLowerCase()}`);
}
