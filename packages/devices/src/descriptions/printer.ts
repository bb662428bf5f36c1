// The line printer.

import { attention, dataAlert, recordCommand } from '@gecos/ge600';
import type { DeviceDescription } from './description.ts';

export const PrinterOp = { print: 0o10, printEdited: 0o30 } as const;

export const PrinterStatus = {
  outOfPaper: attention(0o01),
  check: attention(0o10),
  alertBeforePrinting: dataAlert(0o02),
} as const;

export const PRINTER = {
  displayName: 'Printer',
  unitNoun: 'printer',
  opcodes: PrinterOp,
  statuses: PrinterStatus,
  mnemonics: {
    WPR: { word: recordCommand(PrinterOp.print), operand: 'records' },
    WPRE: { word: recordCommand(PrinterOp.printEdited), operand: 'records' },
    WPE: { word: recordCommand(PrinterOp.printEdited), operand: 'records' },
  },
  gefaddCode: 0o24,
  fileCards: { PRINT: { fields: 2, access: 'write' } },
  site: {
    defaults: [
      { channels: [8], units: ['PR1'] },
      { channels: [9], units: ['PR2'] },
    ],
    unitKeys: {
      /** The lines that a box of paper holds. Without this key, the paper never runs out. */
      paperLines: { kind: 'integer', min: 1, optional: true },
    },
  },
  script: {
    commands: [
      [PrinterOp.print, 'data', 'print', 'WPR'],
      [PrinterOp.printEdited, 'edited', 'print edited', 'WPRE'],
    ],
  },
  outputExtension: '.txt',
  attentionLabel: 'Jam: paper out',
} as const satisfies DeviceDescription;
