// The console typewriter.

import { dataAlert, dualCommand, Major, recordCommand } from '@gecos/ge600';
import type { DeviceDescription } from './description.ts';

export const TypewriterOp = { read: 0o03, write: 0o13, alarm: 0o51 } as const;

export const TypewriterStatus = {
  /** The answer to a status command when a typed line is waiting to be read. This status is not in the manual. */
  requested: { major: Major.ready, substatus: 0o01 },
  transmissionParity: dataAlert(0o02),
  operatorError: dataAlert(0o04),
  operatorDistracted: dataAlert(0o10),
  badFormat: dataAlert(0o20),
  messageTooLong: dataAlert(0o40),
} as const;

export const TYPEWRITER = {
  displayName: 'Typewriter',
  unitNoun: 'typewriter',
  opcodes: TypewriterOp,
  statuses: TypewriterStatus,
  mnemonics: {
    RTYP: { word: recordCommand(TypewriterOp.read) },
    WTYP: { word: recordCommand(TypewriterOp.write), operand: 'commands' },
    WTYPR: { word: dualCommand(TypewriterOp.write) },
  },
  gefaddCode: 0o30,
  fileCards: { TYPE: { fields: 2, access: 'both' } },
  site: { defaults: [{ channels: [15], units: ['TY1'] }], maxSubsystems: 4 },
  script: {
    commands: [
      [TypewriterOp.read, 'room', 'read', 'RTYP'],
      [TypewriterOp.write, 'edited', 'write', 'WTYP'],
      [TypewriterOp.alarm, 'none', 'alarm'],
    ],
  },
  outputExtension: '.log',
  extraFaults: ['operator-error', 'operator-distracted'],
} as const satisfies DeviceDescription;
