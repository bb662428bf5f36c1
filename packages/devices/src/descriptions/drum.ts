// The MDS200 drum.

import { DRUM_GEOMETRY, dualCommand, recordCommand } from '@gecos/ge600';
import type { DeviceDescription } from './description.ts';
import { BYPASS_COUNT, STORAGE_FILE_CARD, StorageOp, StorageStatus, storageScriptCommands } from './storage.ts';

export const DRUM = {
  displayName: 'Drum',
  unitNoun: 'drum',
  opcodes: StorageOp,
  statuses: StorageStatus,
  mnemonics: {
    SDRA: { word: dualCommand(StorageOp.seek) },
    RDR: { word: recordCommand(StorageOp.read), operand: 'records' },
    WDR: { word: recordCommand(StorageOp.write), operand: 'records' },
    WDRV: { word: recordCommand(StorageOp.writeAndVerify), operand: 'records' },
  },
  gefaddCode: 0o02,
  fileCards: { FILE: STORAGE_FILE_CARD, MASS: STORAGE_FILE_CARD, DRUM: STORAGE_FILE_CARD },
  site: { defaults: [{ channels: [0], units: ['DR1'] }], subsystemKeys: { bypassCount: BYPASS_COUNT } },
  script: { commands: storageScriptCommands('SDRA', 'RDR', 'WDR') },
  storageBlockWords: DRUM_GEOMETRY.wordsPerBlock,
  attentionLabel: 'Standby',
} as const satisfies DeviceDescription;
