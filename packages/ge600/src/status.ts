// The two status words, and the statuses that every device has. Each type's own are in @gecos/devices. The substatus
// values are those of the later 6000 line; the drum's and the paper tape's are chosen by analogy with the disc's and
// the card reader's.

import { layout, type Word } from './word.ts';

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
  /** IOS, not a device, returns this at the end of a linked file. */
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

export const deviceBusy = (substatus: number): Status => ({ major: Major.deviceBusy, substatus });
export const attention = (substatus: number): Status => ({ major: Major.attention, substatus });
export const dataAlert = (substatus: number): Status => ({ major: Major.dataAlert, substatus });
export const endOfFile = (substatus: number): Status => ({ major: Major.endOfFile, substatus });
export const commandReject = (substatus: number): Status => ({ major: Major.reject, substatus });

export const CommonStatus = {
  ready: { major: Major.ready, substatus: 0 },
  deviceBusy: deviceBusy(0),
  offLine: attention(0),
  badOpcode: commandReject(0o01),
  badDevice: commandReject(0o02),
  commandParity: commandReject(0o04),
  channelBusy: { major: Major.channelBusy, substatus: 0 },
} as const;

/** Whether status word 1 holds this status from a device that has power. */
export function hasStatus(word: Word, status: Status): boolean {
  return (
    statusWord1.major.get(word) === status.major &&
    statusWord1.substatus.get(word) === status.substatus &&
    !statusWord1.powerOff.get(word)
  );
}

/** Whether status word 1 says that the command ended normally. */
export function isReady(word: Word): boolean {
  return statusWord1.major.get(word) === Major.ready && !statusWord1.powerOff.get(word) && !statusWord1.abort.get(word);
}

/** Returns status word 1 for a status that IOS reports itself, without a connect. */
export function terminateStatus(status: Status, recordResidue = 0): Word {
  return statusWord1.pack({ sync: 1, terminate: 1, major: status.major, substatus: status.substatus, recordResidue });
}
