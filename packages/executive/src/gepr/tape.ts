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
import { type DeviceSct, exchangeUnits, MessageCode, masterIo, type TapePosition } from '@gecos/ios';
import type { Task } from '@gecos/task';
import { isForsaken } from '../gepop/operator.ts';
import { MAX_SPACING } from '../slave/request.ts';
import { SECOND, type System, within } from '../system.ts';
import type { Trouble, Verdict } from './trouble.ts';

/** A bad record of fewer words than this is taken for a flaw in the tape. */
const NOISE_WORDS = 4;
const SPARE_PATIENCE_MICROS = 30 * 60 * SECOND;

const hasPassedBadRecord = ({ isTape, status1 }: Trouble): boolean =>
  isTape && hasStatus(status1, TapeStatus.lateralParity);

const isWriting = ({ entry }: Trouble): boolean => isWrite(commandWord.opcode.get(entry.command));

/** One of GEPR's own commands, ahead of the stopped queue. If it meets trouble, GEPR recovers it like any other. */
function* move({ ios }: System, sct: DeviceSct, opcode: number, count = 1): Task<boolean> {
  const { status1 } = yield* masterIo(ios, sct, {
    command: noDataCommand(opcode, count),
    first: true,
    servesGepr: true,
  });
  return isReady(status1) || statusWord1.major.get(status1) === Major.endOfFile;
}

export function isNoise(trouble: Trouble): boolean {
  const { override, status2, steps } = trouble.entry;
  if (!hasPassedBadRecord(trouble) || isWriting(trouble) || override === 'noise') return false;
  const { address, dcwType, wordResidue } = statusWord2.unpack(status2);
  // A record that has used up its DCWs may be of any length.
  if (dcwType === DcwType.iotd && wordResidue === 0) return false;
  // Of DCWs that end alike, the last gives the most words, so no long record is taken for a short one.
  const pieces = steps[0].list?.pieces ?? [];
  const last = pieces.findLastIndex((it) => it.type === dcwType && it.address + it.length === address + wordResidue);
  return last >= 0 && total(pieces.slice(0, last + 1).map((it) => it.length)) - wordResidue < NOISE_WORDS;
}

/** Backspaces over a bad record. A write that has failed twice also erases, to get past a bad spot. */
export function* backUp(trouble: Trouble): Task<boolean> {
  const { system, entry, tries } = trouble;
  if (!hasPassedBadRecord(trouble)) return true;
  if (!(yield* move(system, entry.sct, TapeOp.backRecord))) return false;
  return !isWriting(trouble) || tries.alert < 2 || (yield* move(system, entry.sct, TapeOp.erase));
}

/** Moves the reel to another handler on the channel, and finds its place again. The logical device stays the same. */
export function* exchangeHandler(trouble: Trouble): Task<Verdict> {
  const { system, entry, unit } = trouble;
  const { handlers, peripherals, operator, console, room } = system;
  const { sct } = entry;
  const giveUp = (cause: string): Verdict => {
    trouble.detail += `, and ${cause}`;
    return 'abort';
  };
  const reel = handlers.reelOn(sct);
  const goal = { ...sct.tape };
  trouble.takeOutOfService();
  if (!reel) return giveUp('it has no reel');
  if (goal.lost) return giveUp("the reel's position is lost");

  let spare: DeviceSct | undefined;
  const isOver = (): boolean => {
    spare ??= handlers.takeHandler(sct, 'standby') ?? handlers.takeHandler(sct, 'any-empty');
    const isAnyLeft = peripherals.forJobs('magnetic-tape').some((it) => it.channelIndex === sct.channelIndex);
    return !!spare || !isAnyLeft || isForsaken(entry);
  };
  yield* within(room, SPARE_PATIENCE_MICROS, peripherals.released, isOver);
  if (!spare) return giveUp('no other handler is free');

  let error = yield* handlers.takeOff(sct, false);
  exchangeUnits(sct, spare);
  handlers.giveBack(spare);
  console.tell(MessageCode.tapeError, `*XCH ${reel.serial} FROM ${unit} TO ${sct.unit.name}`);
  if (isForsaken(entry)) error ??= 'the job was ended';
  error ??= yield* operator.mount(
    sct,
    { reel: reel.serial, fresh: false, feet: reel.feet, ring: reel.ring, from: unit },
    system.jobs.of(entry.program),
  );
  if (error !== undefined) return giveUp(`the reel cannot be moved: ${error}`);
  handlers.noteMoved(sct, reel);
  if (!(yield* reposition(system, sct, goal))) return giveUp("the reel's position cannot be found again");
  Object.assign(trouble.tries, { attention: 0, alert: 0, busy: 0 });
  return 'reissue';
}

function* reposition(system: System, sct: DeviceSct, goal: TapePosition): Task<boolean> {
  if (goal.density && !(yield* move(system, sct, goal.density))) return false;
  for (let file = 0; file < goal.files; file++) if (!(yield* move(system, sct, TapeOp.forwardFile))) return false;
  for (let left = goal.records; left > 0; left -= MAX_SPACING) {
    if (!(yield* move(system, sct, TapeOp.forwardRecord, Math.min(left, MAX_SPACING)))) return false;
  }
  const { files, records, lost } = sct.tape;
  if (lost || files !== goal.files || records !== goal.records) return false;
  sct.tape = goal;
  return true;
}
