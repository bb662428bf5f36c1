// Which reel is on which tape handler, and how one is put on and taken off.

import { TapeOp } from '@gecos/devices';
import { isReady, Major, noDataCommand, StatusOp, statusWord1, type Word } from '@gecos/ge600';
import { type DeviceSct, type Dispenser, loadPoint, MessageCode, masterIo, type PhysicalUnit } from '@gecos/ios';
import { spawn, type Task } from '@gecos/task';
import type { Job } from '../jobs/job.ts';
import { awaitSpecial, delay, SECOND, type System } from '../system.ts';

/** Fresh reels are named by one of these and a number. */
export const SCRATCH_PREFIX = 'SCR';
export const ACCOUNTING_PREFIX = 'ACCT';
/** An accounting reel is written only from its fresh mount until it is closed. */
const CLOSED_ACCOUNTS = new RegExp(`^${ACCOUNTING_PREFIX}\\d+$`);

export interface ReelWanted {
  /** A serial, or with `fresh` a prefix. */
  reel: string;
  fresh: boolean;
  feet?: number;
  /** In an exchange: the handler that the reel comes from, and whether it had a ring there. */
  from?: string;
  ring?: boolean;
}

export interface MountedReel {
  serial: string;
  /** The prefix, if it was a fresh reel. */
  freshFrom?: string;
  feet?: number;
  ring: boolean;
}

/** How long the operator takes to hang a reel. */
const MOUNT_MICROS = 2 * SECOND;

const MAX_BUSY_POLLS = 40;

export class Handlers implements Dispenser {
  private readonly system: System;
  private readonly reels = new Map<PhysicalUnit, MountedReel>();

  constructor(system: System) {
    this.system = system;
  }

  reelOn(sct: DeviceSct): MountedReel | undefined {
    return this.reels.get(sct.unit);
  }

  handlerOf(serial: string): DeviceSct | undefined {
    return [...this.reels].find(([, reel]) => reel.serial === serial)?.[0].sct;
  }

  holds(sct: DeviceSct, { reel, fresh }: ReelWanted): boolean {
    const { serial, freshFrom } = this.reelOn(sct) ?? {};
    // A fresh reel that is asked for by its serial is mounted again, or it would be thrown away after the job.
    return fresh ? freshFrom === reel : !freshFrom && serial === reel;
  }

  /** The operator's hands: hangs a reel, in place of any other. Gives the reason if that cannot be done. */
  *hang(sct: DeviceSct, wanted: ReelWanted, job?: Job): Task<string | undefined> {
    const { room, outages } = this.system;
    const { unit } = sct;
    yield* this.takeOff(sct, false);
    yield delay(room, MOUNT_MICROS);
    const { ring = !CLOSED_ACCOUNTS.test(wanted.reel), feet } = wanted;
    const { error, reel = wanted.reel } = yield* outages.persist(unit.name, { do: 'mount', ...wanted, ring }, job);
    // A mount that was given up is still done when the handler comes back, so an unload must follow it.
    if (room.isSilent(unit.name)) spawn(room.act(unit.name, { do: 'unload', scratch: wanted.fresh }));
    if (error !== undefined) return error;
    this.reels.set(unit, { serial: reel, freshFrom: wanted.fresh ? wanted.reel : undefined, feet, ring });
    sct.tape = loadPoint();
    return undefined;
  }

  /** The operator's hands again. With `discard`, a fresh reel is not kept. */
  *takeOff(sct: DeviceSct, discard: boolean, job?: Job): Task<string | undefined> {
    const { room, outages } = this.system;
    const { unit } = sct;
    if (!this.reels.has(unit)) return undefined;
    yield* room.fence(unit.name);
    const { error } = yield* outages.persist(unit.name, { do: 'unload', scratch: discard }, job);
    this.reels.delete(unit);
    return error;
  }

  /** Rewinds and takes off a job's reel while the job goes on, and then frees the handler. */
  giveUp(sct: DeviceSct, discard: boolean, job: Job): void {
    spawn(this.system.allocator.meanwhile(this.unload(sct, discard, job)), () => this.giveBack(sct));
  }

  /** After an exchange: the reel on this handler is still the one that it was on the other. */
  noteMoved(sct: DeviceSct, reel: MountedReel): void {
    this.reels.set(sct.unit, reel);
  }

  /** Only `any-empty` takes a handler that a job has asked for by name. */
  takeHandler(like: DeviceSct, state: 'ready' | 'standby' | 'any-empty'): DeviceSct | undefined {
    const { peripherals, jobs } = this.system;
    const isNamed = ({ unit }: DeviceSct): boolean =>
      jobs.active.some(({ plan }) => plan.holdings.some((holding) => holding.unit === unit.name && holding.last >= 0));
    const isRight = (sct: DeviceSct): boolean =>
      state === 'ready'
        ? this.holds(sct, { reel: ACCOUNTING_PREFIX, fresh: true })
        : !this.reelOn(sct) && (state === 'any-empty' || !isNamed(sct));
    const sct = peripherals.free('magnetic-tape').find((it) => it.channelIndex === like.channelIndex && isRight(it));
    if (sct) peripherals.assign(sct);
    return sct;
  }

  *dismount(sct: DeviceSct): Task {
    const { allocator } = this.system;
    yield* allocator.meanwhile(this.untilStill(sct));
    yield* allocator.meanwhile(this.takeOff(sct, false));
  }

  giveBack(sct: DeviceSct): void {
    this.system.peripherals.release(sct);
  }

  *mountCollector(sct: DeviceSct): Task<string | undefined> {
    const { operator, site, console, peripherals } = this.system;
    if (!peripherals.isInService(sct)) return undefined;
    const error = yield* operator.mount(sct, { reel: ACCOUNTING_PREFIX, fresh: true, feet: site.accounting.reelFeet });
    if (error !== undefined) {
      this.system.remarks.accountingCause = error;
      console.tell(MessageCode.tapeError, `NO ACCOUNTING REEL: ${error}`);
    }
    sct.tape = loadPoint();
    return this.reelOn(sct)?.serial;
  }

  private *unload(sct: DeviceSct, discard: boolean, job: Job): Task {
    const { ios, console } = this.system;
    const reel = this.reelOn(sct);
    if (!reel) return;
    if (isReady(yield* this.untilStill(sct))) {
      yield* masterIo(ios, sct, { command: noDataCommand(TapeOp.unload), override: 'all' });
      yield* this.untilStill(sct);
    }
    console.tell(MessageCode.mount, `*DMT ${sct.unit.name} ${reel.serial}`);
    yield* this.takeOff(sct, discard && reel.freshFrom === SCRATCH_PREFIX, job);
  }

  /** Waits out a rewind, and gives the handler's status. */
  private *untilStill(sct: DeviceSct): Task<Word> {
    const { ios, peripherals } = this.system;
    for (let polls = 0; polls < MAX_BUSY_POLLS && peripherals.isInService(sct); polls++) {
      const { status1 } = yield* masterIo(ios, sct, { command: noDataCommand(StatusOp.request), override: 'all' });
      if (statusWord1.major.get(status1) !== Major.deviceBusy) return status1;
      yield* awaitSpecial(this.system, sct.unit);
    }
    return statusWord1.abort.of(1);
  }
}
