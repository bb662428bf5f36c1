// The card reader.

import { attention, BINARY_CARD_WORDS, dataAlert, recordCommand } from '@gecos/ge600';
import type { DeviceDescription } from './description.ts';

export const ReaderOp = { readBinary: 0o01, readDecimal: 0o02, readMixed: 0o03 } as const;

export const ReaderStatus = {
  hopperEmpty: attention(0o01),
  lastBatch: attention(0o05),
  jam: attention(0o20),
  readAlert: attention(0o40),
  invalidPunch: dataAlert(0o02),
  dualReadMismatch: dataAlert(0o04),
} as const;

export const CARD_READER = {
  displayName: 'Card reader',
  unitNoun: 'card reader',
  opcodes: ReaderOp,
  statuses: ReaderStatus,
  mnemonics: {
    RCB: { word: recordCommand(ReaderOp.readBinary), operand: 'records' },
    RCD: { word: recordCommand(ReaderOp.readDecimal), operand: 'records' },
    RCM: { word: recordCommand(ReaderOp.readMixed), operand: 'records' },
  },
  gefaddCode: 0o20,
  fileCards: { READ: { fields: 2, access: 'read' } },
  site: {
    defaults: [
      { channels: [6], units: ['CR1'] },
      { channels: [7], units: ['CR2'] },
    ],
  },
  script: {
    commands: [
      [ReaderOp.readBinary, 'room', 'read binary', 'RCB'],
      [ReaderOp.readDecimal, 'room', 'read decimal', 'RCD'],
      [ReaderOp.readMixed, 'room', 'read mixed', 'RCM'],
    ],
    readWords: BINARY_CARD_WORDS,
  },
  mountFlags: ['cut'],
  attentionLabel: 'Jam',
} as const satisfies DeviceDescription;
