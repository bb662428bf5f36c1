// GP30: what a tape needs before a retry, and the exchange of a handler that has failed.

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

/** A bad record of fewer words than this is taken for a flaw in the tape. */
const NOISE_WORDS = 4;

const hasPassedBadRecord = ({ isTape, status1 }: FailedRequest): boolean =>
  isTape && hasStatus(status1, TapeStatus.lateralParity);

const isWriting = ({ entry }: FailedRequest): boolean => isWrite(commandWord.opcode.get(entry.command));

/** One of GEPR's own commands, ahead of the stopped queue. If it meets trouble, GEPR recovers it like any other. */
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
  // A record that has used up its DCWs may be of any length.
  if (dcwType === DcwType.iotd && wordResidue === 0) return false;
  // Of DCWs that end alike, the last gives the most words, so no long record is taken for a short one.
  const pieces = steps[0].list?.pieces ?? [];
  const last = pieces.findLastIndex((it) => it.type === dcwType && it.address + it.length === address + wordResidue);
  return last >= 0 && total(pieces.slice(0, last + 1).map((it) => it.length)) - wordResidue < NOISE_WORDS;
}

/** Backspaces over a bad record. A write that has failed twice also erases, to get past a bad spot. */
export function* backUp(ios: Ios, failed: FailedRequest): Task<boolean> {
  const { entry, tries } = failed;
  if (!hasPassedBadRecord(failed)) return true;
  if (!(yield* moveTape(ios, entry.sct, TapeOp.backRecord))) return false;
  return !isWriting(failed) || tries.alert < 2 || (yield* moveTape(ios, entry.sct, TapeOp.erase));
}
