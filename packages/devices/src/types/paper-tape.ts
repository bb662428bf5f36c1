import { attention, dataAlert, endOfFile } from '@gecos/ge600';

export const PaperTapeOp = {
  read: 0o02,
  punch: 0o11,
  punchDouble: 0o13,
  punchSingle: 0o16,
  punchEdited: 0o31,
} as const;

export const PaperTapeStatus = {
  noTape: attention(0o01),
  check: attention(0o10),
  jam: attention(0o20),
  parity: dataAlert(0o02),
  endOfTape: endOfFile(0),
} as const;
