// What the descriptions of the disc and the drum share.

import { attention, commandReject, dataAlert, endOfFile, SEEK_OPCODE } from '@gecos/ge600';
import type { ScriptCommand, SiteKey } from './description.ts';

/** The last three never reach a unit: IOS carries them out itself, on linked files. */
export const StorageOp = {
  read: 0o25,
  write: 0o31,
  writeAndVerify: 0o33,
  seek: SEEK_OPCODE,
  forwardRecord: 0o44,
  backRecord: 0o46,
  rewind: 0o70,
} as const;

export const StorageStatus = {
  fault: attention(0o10),
  standby: attention(0o20),
  transmissionParity: dataAlert(0o02),
  badSeekAddress: dataAlert(0o04),
  checkCharacter: dataAlert(0o20),
  compare: dataAlert(0o40),
  lastConsecutiveBlock: endOfFile(0o01),
  blockCountLimit: endOfFile(0o02),
  badSequence: commandReject(0o10),
} as const;

export const STORAGE_FILE_CARD = { fields: 3, access: 'both' } as const;

/** How often the select routine may pass over a request. At 0, requests are served in order, one at a time. */
export const BYPASS_COUNT = { kind: 'integer', min: 0, max: 63, default: 24 } as const satisfies SiteKey;

/** Returns the commands of a device script, given the type's mnemonics for three of them. */
export function storageScriptCommands(seek: string, read: string, write: string): ScriptCommand[] {
  return [
    [StorageOp.seek, 'seek', 'seek', seek],
    [StorageOp.read, 'room', 'read', read],
    [StorageOp.write, 'data', 'write', write],
    [StorageOp.writeAndVerify, 'data', 'write and verify'],
  ];
}
