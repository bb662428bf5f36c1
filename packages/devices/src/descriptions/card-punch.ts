// The card punch.

import { attention, cardPunchCommand, dataAlert } from '@gecos/ge600';
import type { DeviceDescription } from './description.ts';

export const PunchOp = { punchBinary: 0o11, punchDecimal: 0o12, punchEdited: 0o13 } as const;

export const PunchStatus = {
  hopperEmpty: attention(0o01),
  feedFailure: attention(0o10),
  jam: attention(0o20),
  transmissionParity: dataAlert(0o02),
} as const;

export const CARD_PUNCH = {
  displayName: 'Card punch',
  unitNoun: 'card punch',
  opcodes: PunchOp,
  statuses: PunchStatus,
  mnemonics: {
    WCB: { word: cardPunchCommand(PunchOp.punchBinary), operand: 'records' },
    WCD: { word: cardPunchCommand(PunchOp.punchDecimal), operand: 'records' },
    WCDE: { word: cardPunchCommand(PunchOp.punchEdited), operand: 'records' },
  },
  gefaddCode: 0o23,
  fileCards: { PUNCH: { fields: 2, access: 'write' } },
  site: {
    defaults: [{ channels: [10], units: ['CP1'] }],
    unitKeys: { model: { kind: 'choice', choices: ['CPZ100', 'CPZ201'], default: 'CPZ201' } },
  },
  script: {
    commands: [
      [PunchOp.punchBinary, 'data', 'punch binary', 'WCB'],
      [PunchOp.punchDecimal, 'data', 'punch decimal', 'WCD'],
      [PunchOp.punchEdited, 'edited', 'punch edited', 'WCDE'],
    ],
  },
  outputExtension: '.deck',
  attentionLabel: 'Jam',
} as const satisfies DeviceDescription;
