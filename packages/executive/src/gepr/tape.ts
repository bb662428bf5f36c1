// GP30, tape recovery: detecting noise records, and repositioning the tape before a retry.

import { TapeOp, TapeStatus } from '@gecos/devices';
import {
  commandWord,
  DcwType,
  hasStatus,
  isReady,
  isWrite,
  Major,
  noDataCommand,
  statusWord1,
  statusWord2,
  total,
} from '@gecos/ge600';
import { type DeviceSct, type Ios, masterIo } from '@gecos/ios';
import type { Task } from '@gecos/task';
import type { FailedRequest } from './failed-request.ts';

/** A bad record of fewer words than this is treated as noise on the tape, and skipped. */
const NOISE_WORDS = 4;

const hasPassedBadRecord = ({ isTape, status1 }: FailedRequest): boolean =>
  isTape && hasStatus(status1, TapeStatus.lateralParity);

const isWriting = ({ entry }: FailedRequest): boolean => isWrite(commandWord.opcode.get(entry.command));

/**
 * Issues a positioning command ahead of the stopped queue, and returns true if it succeeds. GEPR recovers its errors
 * too.
 */
export function* moveTape(ios: Ios, sct: DeviceSct, opcode: number, count = 1): Task<boolean> {
  const { status1 } = yield* masterIo(ios, sct, {
    command: noDataCommand(opcode, count),
    first: true,
    servesGepr: true,
  });
  return isReady(status1) || statusWord1.major.get(status1) === Major.endOfFile;
}

export function isNoise(failed: FailedRequest): boolean {
  const { override, status2, steps } = failed.entry;
  if (!hasPassedBadRecord(failed) || isWriting(failed) || override === 'noise') return false;
  const { address, dcwType, wordResidue } = statusWord2.unpack(status2);
  // A record that filled all its DCWs may be of any length, so it does not count as noise.
  if (dcwType === DcwType.iotd && wordResidue === 0) return false;
  // If several DCWs match the status, use the last. It gives the largest length, so a long record never passes as
  // noise.
  const pieces = steps[0].list?.pieces ?? [];
  const last = pieces.findLastIndex((it) => it.type === dcwType && it.address + it.length === address + wordResidue);
  return last >= 0 && total(pieces.slice(0, last + 1).map((it) => it.length)) - wordResidue < NOISE_WORDS;
}

/**
 * Backspaces over a bad record. After a write has failed twice, also erases, to skip the bad spot. Returns false on
 * failure.
 */
export function* backUp(ios: Ios, failed: FailedRequest): Task<boolean> {
  const { entry, tries } = failed;
  if (!hasPassedBadRecord(failed)) return true;
  if (!(yield* moveTape(ios, entry.sct, TapeOp.backRecord))) return false;
  return !isWriting(failed) || tries.alert < 2 || (yield* moveTape(ios, entry.sct, TapeOp.erase));
}
