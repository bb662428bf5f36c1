// The DSU200 disc unit.

import { commandWord, discGeometry, dualCommand, MAX_DISC_MODULES, type Word } from '@gecos/ge600';
import type { DeviceDescription } from './description.ts';
import { BYPASS_COUNT, STORAGE_FILE_CARD, StorageOp, StorageStatus, storageScriptCommands } from './storage.ts';

/** The disc's transfers have 24 in the control field, which nothing reads. */
const discCommand = (opcode: number): Word => commandWord.pack({ opcode, control: 0o24 });

export const DISC = {
  displayName: 'Disc',
  unitNoun: 'disc',
  opcodes: StorageOp,
  statuses: StorageStatus,
  mnemonics: {
    SDIA: { word: dualCommand(StorageOp.seek) },
    RDIC: { word: discCommand(StorageOp.read), operand: 'records' },
    WDIC: { word: discCommand(StorageOp.write), operand: 'records' },
    WDICV: { word: discCommand(StorageOp.writeAndVerify), operand: 'records' },
  },
  gefaddCode: 0o01,
  fileCards: { FILE: STORAGE_FILE_CARD, MASS: STORAGE_FILE_CARD, DISC: STORAGE_FILE_CARD },
  site: {
    defaults: [{ channels: [1], units: ['DS1', 'DS2'] }],
    isShared: true,
    unitKeys: { modules: { kind: 'integer', min: 1, max: MAX_DISC_MODULES, default: MAX_DISC_MODULES } },
    subsystemKeys: { bypassCount: BYPASS_COUNT },
  },
  script: { commands: storageScriptCommands('SDIA', 'RDIC', 'WDIC') },
  storageBlockWords: discGeometry(1).wordsPerBlock,
  attentionLabel: 'Standby',
} as const satisfies DeviceDescription;
