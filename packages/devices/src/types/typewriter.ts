import { dataAlert, Major } from '@gecos/ge600';

export const TypewriterOp = { read: 0o03, write: 0o13, alarm: 0o51 } as const;

export const TypewriterStatus = {
  /** To a status command: a line has been typed, and waits to be read (ours). */
  requested: { major: Major.ready, substatus: 0o01 },
  transmissionParity: dataAlert(0o02),
  operatorError: dataAlert(0o04),
  operatorDistracted: dataAlert(0o10),
  badFormat: dataAlert(0o20),
  messageTooLong: dataAlert(0o40),
} as const;
