// .MACTS: closing one accounting reel and opening the next. The caller holds the tape writing flag.

import { hasStatus, noDataCommand, TapeOp, TapeStatus, type Word } from '@gecos/ge600';
import { spawn, type Task } from '@gecos/task';
import { masterIo } from '../main/master-io.ts';
import { MessageCode } from '../main/master-message.ts';
import type { Ios } from '../supervisor.ts';
import { type DeviceSct, exchangeUnits } from '../tables/sct.ts';

/** The part of .CRACF that tells of the reel. */
export interface Collector {
  readonly sct: DeviceSct;
  /** Nothing while no reel is ready to be written. */
  reel: string | undefined;
  /** The serial number of the last block written on it. */
  serial: number;
}

function* command(ios: Ios, { sct }: Collector, opcode: number): Task {
  yield* masterIo(ios, sct, { command: noDataCommand(opcode), first: true });
}

export function* writeMark(ios: Ios, collector: Collector): Task {
  if (collector.reel !== undefined) yield* command(ios, collector, TapeOp.writeMark);
}

export function* openReel(ios: Ios, collector: Collector): Task {
  collector.reel = yield* ios.host.dispenser.mountCollector(collector.sct);
  collector.serial = 0;
}

/** ACTS1 (EP1): end the reel, and go on with a ready handler, or a standby one, or this one when it has rewound. */
export function* switchReel(ios: Ios, collector: Collector): Task {
  const { host } = ios;
  const { dispenser } = host;
  const { sct, reel } = collector;
  if (reel !== undefined) {
    yield* writeMark(ios, collector);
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

/** ACTS2 (EP2): the same after a write that GEPR could not recover. Its block goes on the next reel. */
export function* switchAfterError(ios: Ios, collector: Collector, status1: Word): Task {
  const { host } = ios;
  host.trace?.('ACTS2', 'error', undefined);
  host.tell(MessageCode.tapeError, `${collector.reel} CANNOT BE WRITTEN; IT HAS ${collector.serial} GOOD RECORDS`);
  if (hasStatus(status1, TapeStatus.lateralParity)) yield* command(ios, collector, TapeOp.backRecord);
  yield* switchReel(ios, collector);
}
