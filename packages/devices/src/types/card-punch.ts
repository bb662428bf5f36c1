import { attention, dataAlert } from '@gecos/ge600';

export const PunchOp = { punchBinary: 0o11, punchDecimal: 0o12, punchEdited: 0o13 } as const;

export const PunchStatus = {
  hopperEmpty: attention(0o01),
  feedFailure: attention(0o10),
  jam: attention(0o20),
  transmissionParity: dataAlert(0o02),
} as const;
