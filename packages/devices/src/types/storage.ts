import { attention, commandReject, dataAlert, endOfFile, SEEK_OPCODE } from '@gecos/ge600';

/** The disc and the drum. IOS serves the last three itself, for linked files. */
export const StorageOp = {
  read: 0o25,
  write: 0o31,
  writeAndVerify: 0o33,
  seek: SEEK_OPCODE,
  forwardRecord: 0o44,
  backRecord: 0o46,
  rewind: 0o70,
} as const;

export const StorageStatus = {
  fault: attention(0o10),
  standby: attention(0o20),
  transmissionParity: dataAlert(0o02),
  badSeekAddress: dataAlert(0o04),
  checkCharacter: dataAlert(0o20),
  compare: dataAlert(0o40),
  lastConsecutiveBlock: endOfFile(0o01),
  blockCountLimit: endOfFile(0o02),
  badSequence: commandReject(0o10),
} as const;
