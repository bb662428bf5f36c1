// GP30: replaces a tape handler that has failed.

import { TapeOp } from '@gecos/devices';
import { type DeviceSct, exchangeUnits, type Ios, MessageCode, type TapePosition } from '@gecos/ios';
import type { Task } from '@gecos/task';
import type { HandlerDispenser } from '../allocation/handler-dispenser.ts';
import type { OperatorConsole } from '../gepop/console.ts';
import { isBeingAborted } from '../gepop/operator.ts';
import type { JobTable } from '../jobs/job-table.ts';
import type { Platform } from '../machine/platform.ts';
import { SECOND, waitWithTimeout } from '../machine/waits.ts';
import type { Peripherals } from '../resources/peripherals.ts';
import type { MountRequests } from '../units/mount-requests.ts';
import type { TapeHandlers } from '../units/tape-handlers.ts';
import type { FailedRequest, RecoveryAction } from './failed-request.ts';
import { moveTape } from './tape.ts';

/** The most records that one spacing command moves. */
const MAX_RECORDS_PER_MOVE = 63;
const SPARE_TIMEOUT_MICROS = 30 * 60 * SECOND;

interface HandlerExchangeDependencies {
  ios: Ios;
  platform: Platform;
  peripherals: Peripherals;
  console: OperatorConsole;
  handlers: TapeHandlers;
  mounts: MountRequests;
  jobs: JobTable;
  dispenser: HandlerDispenser;
}

export class HandlerExchange {
  private readonly deps: HandlerExchangeDependencies;

  constructor(deps: HandlerExchangeDependencies) {
    this.deps = deps;
  }

  /**
   * Moves the reel to another handler on the same channel, and restores its position. The logical device does not
   * change.
   */
  *run(failed: FailedRequest): Task<RecoveryAction> {
    const { entry, unit } = failed;
    const { handlers, peripherals, console, platform, mounts, dispenser } = this.deps;
    const { sct } = entry;
    const giveUp = (cause: string): RecoveryAction => {
      failed.detail += `, and ${cause}`;
      return 'abort';
    };
    const reel = handlers.reelOn(sct);
    const goal = { ...sct.tape };
    failed.takeOutOfService();
    if (!reel) return giveUp('it has no reel');
    if (goal.lost) return giveUp("the reel's position is lost");

    let spare: DeviceSct | undefined;
    const isOver = (): boolean => {
      spare ??= dispenser.takeHandler(sct, 'standby') ?? dispenser.takeHandler(sct, 'any-empty');
      const isAnyLeft = peripherals.forJobs('magnetic-tape').some((it) => it.channelIndex === sct.channelIndex);
      return !!spare || !isAnyLeft || isBeingAborted(entry);
    };
    yield* waitWithTimeout(platform, SPARE_TIMEOUT_MICROS, peripherals.released, isOver);
    if (!spare) return giveUp('no other handler is free');

    let error = yield* handlers.unload(sct, false);
    exchangeUnits(sct, spare);
    dispenser.giveBack(spare);
    console.tell(MessageCode.tapeError, `*XCH ${reel.serial} FROM ${unit} TO ${sct.unit.name}`);
    if (isBeingAborted(entry)) error ??= 'the job was ended';
    error ??= yield* mounts.request(
      sct,
      { reel: reel.serial, fresh: false, feet: reel.feet, ring: reel.ring, from: unit },
      this.deps.jobs.of(entry.program),
    );
    if (error !== undefined) return giveUp(`the reel cannot be moved: ${error}`);
    handlers.noteMoved(sct, reel);
    if (!(yield* reposition(this.deps.ios, sct, goal))) return giveUp("the reel's position cannot be found again");
    Object.assign(failed.tries, { attention: 0, alert: 0, busy: 0 });
    return 'reissue';
  }
}

function* reposition(ios: Ios, sct: DeviceSct, goal: TapePosition): Task<boolean> {
  if (goal.density && !(yield* moveTape(ios, sct, goal.density))) return false;
  for (let file = 0; file < goal.files; file++) if (!(yield* moveTape(ios, sct, TapeOp.forwardFile))) return false;
  for (let left = goal.records; left > 0; left -= MAX_RECORDS_PER_MOVE) {
    if (!(yield* moveTape(ios, sct, TapeOp.forwardRecord, Math.min(left, MAX_RECORDS_PER_MOVE)))) return false;
  }
  const { files, records, lost } = sct.tape;
  if (lost || files !== goal.files || records !== goal.records) return false;
  sct.tape = goal;
  return true;
}
