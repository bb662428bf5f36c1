import { attention, dataAlert } from '@gecos/ge600';

export const ReaderOp = { readBinary: 0o01, readDecimal: 0o02, readMixed: 0o03 } as const;

export const ReaderStatus = {
  hopperEmpty: attention(0o01),
  lastBatch: attention(0o05),
  jam: attention(0o20),
  readAlert: attention(0o40),
  invalidPunch: dataAlert(0o02),
  dualReadMismatch: dataAlert(0o04),
} as const;
