import { attention, dataAlert, Major } from '@gecos/ge600';

/** Reconstructed. */
export const DatanetOp = { read: 0o01, write: 0o11 } as const;

export const DatanetStatus = {
  /** After a read: that was an ICM, and its data comes next. After a write: the ICM is rejected. */
  intermediate: { major: Major.intermediate, substatus: 0 },
  /** The output was taken, and the line wants no more until it asks (ours). */
  lineFull: { major: Major.ready, substatus: 0o01 },
  halted: attention(0o02),
  fault: attention(0o10),
  transmissionParity: dataAlert(0o02),
} as const;
