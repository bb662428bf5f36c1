import { attention, dataAlert } from '@gecos/ge600';

export const PrinterOp = { print: 0o10, printEdited: 0o30 } as const;

export const PrinterStatus = {
  outOfPaper: attention(0o01),
  check: attention(0o10),
  alertBeforePrinting: dataAlert(0o02),
} as const;
