// The paper tape unit, which is a reader and a punch.

import { attention, dataAlert, endOfFile, recordCommand } from '@gecos/ge600';
import type { DeviceDescription } from './description.ts';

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

export const PAPER_TAPE = {
  displayName: 'Paper tape',
  unitNoun: 'paper tape unit',
  opcodes: PaperTapeOp,
  statuses: PaperTapeStatus,
  mnemonics: {
    RPPT: { word: recordCommand(PaperTapeOp.read) },
    WPPT: { word: recordCommand(PaperTapeOp.punch) },
    WPPTE: { word: recordCommand(PaperTapeOp.punchEdited) },
    WPPTS: { word: recordCommand(PaperTapeOp.punchSingle) },
    WPPTD: { word: recordCommand(PaperTapeOp.punchDouble) },
  },
  gefaddCode: 0o26,
  fileCards: { PPTR: { fields: 2, access: 'read' }, PPTP: { fields: 2, access: 'write' } },
  site: { defaults: [{ channels: [11], units: ['PT1'] }] },
  script: {
    commands: [
      [PaperTapeOp.read, 'room', 'read'],
      [PaperTapeOp.punch, 'data', 'punch'],
      [PaperTapeOp.punchSingle, 'data', 'punch single'],
      [PaperTapeOp.punchDouble, 'data', 'punch double'],
      [PaperTapeOp.punchEdited, 'edited', 'punch edited'],
    ],
  },
  outputExtension: '.ptp',
  mountFlags: [],
  attentionLabel: 'Jam',
} as const satisfies DeviceDescription;
