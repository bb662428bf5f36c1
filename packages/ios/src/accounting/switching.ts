// .MACTS closes one accounting reel and opens the next. Its caller holds the tape writing flag.

import { TapeOp } from '@gecos/devices';
import { isReady, MAX_RECORD_COUNT, noDataCommand } from '@gecos/ge600';
import { spawn, type Task } from '@gecos/task';
import { masterIo } from '../main/master-io.ts';
import { MessageCode } from '../main/master-message.ts';
import type { MainIos } from '../main/supervisor.ts';
import { type DeviceSct, exchangeUnits } from '../tables/io-tables.ts';

/** The part of .CRACF that describes the current accounting reel, which the manual calls the collector. */
export interface AccountingReel {
  readonly sct: DeviceSct;
  /** The reel's serial. Undefined while no reel is ready to be written. */
  reel: string | undefined;
  /** The serial number of the last block written on the reel. */
  serial: number;
}

function* command(ios: MainIos, { sct }: AccountingReel, opcode: number, count = 1): Task<boolean> {
  return isReady((yield* masterIo(ios, sct, { command: noDataCommand(opcode, count), first: true })).status1);
}

export function* writeMark(ios: MainIos, collector: AccountingReel): Task {
  if (collector.reel !== undefined) yield* command(ios, collector, TapeOp.writeMark);
}

export function* openReel(ios: MainIos, collector: AccountingReel): Task {
  collector.reel = yield* ios.host.dispenser.mountCollector(collector.sct);
  collector.serial = 0;
}

/**
 * ACTS1 (EP1): closes the reel, and opens the next on a ready handler, or else a standby one, or else the same handler
 * once it has rewound.
 */
export function* switchReel(ios: MainIos, collector: AccountingReel, withMark = true): Task {
  const { host } = ios;
  const { dispenser } = host;
  const { sct, reel } = collector;
  if (reel !== undefined) {
    if (withMark) yield* writeMark(ios, collector);
    yield* command(ios, collector, TapeOp.unload);
    host.tell(MessageCode.mount, `*DMT ${sct.unit.name} ${reel}`);
  }
  collector.reel = undefined;

  const ready = dispenser.takeHandler(sct, 'ready');
  const spare = ready ?? dispenser.takeHandler(sct, 'standby');
  host.trace?.('ACTS1', ready ? 'ready' : spare ? 'standby' : 'wait', undefined);
  if (spare) {
    exchangeUnits(sct, spare);
    spawn(dispenser.dismount(spare), () => dispenser.giveBack(spare));
  } else {
    yield* dispenser.dismount(sct);
  }
  yield* openReel(ios, collector);
  if (collector.reel) host.tell(MessageCode.mount, `*RDY ${sct.unit.name} ${collector.reel} IS THE ACCOUNTING REEL`);
}

/**
 * ACTS2 (EP2): switches reels after a write that GEPR could not recover. The failed block goes on the next reel, so the
 * tape mark overwrites any part of it on this one. A reel that cannot be positioned there gets no tape mark.
 */
export function* switchAfterError(ios: MainIos, collector: AccountingReel): Task {
  const { host } = ios;
  const { sct, reel, serial } = collector;
  host.trace?.('ACTS2', 'error', undefined);
  host.tell(MessageCode.tapeError, `${reel} CANNOT BE WRITTEN; IT HAS ${serial} GOOD RECORDS`);
  const isInPlace = (): boolean => !sct.tape.lost && sct.tape.files === 0 && sct.tape.records === serial;
  if (!isInPlace() && (yield* command(ios, collector, TapeOp.rewind))) {
    for (let isMoving = true; isMoving && sct.tape.records < serial; ) {
      isMoving = yield* command(
        ios,
        collector,
        TapeOp.forwardRecord,
        Math.min(serial - sct.tape.records, MAX_RECORD_COUNT),
      );
    }
  }
  if (!isInPlace()) host.tell(MessageCode.tapeError, `ANY RECORD AFTER THOSE ON ${reel} IS ON THE NEXT REEL TOO`);
  yield* switchReel(ios, collector, isInPlace());
}
