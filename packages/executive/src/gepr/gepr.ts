// .MGEPR, as far as IOS relies on it. An entry comes here unlinked, with its device's queue stopped, and leaves in one
// of three ways: reissued at the front of the queue, with its status returned, or with its program aborted.

import { StorageStatus } from '@gecos/devices';
import { hasStatus, IocStatus, iotd, isReady, statusWord1 } from '@gecos/ge600';
import {
  type IoAbortCode,
  type IoEntry,
  LIST_ABORTS,
  linkReissued,
  logicalChannelOf,
  MessageCode,
  masterIo,
  NOT_GESPECED,
  resumeChannel,
  returnHeldStatus,
  stopIo,
  storageOf,
  unwrittenInRun,
} from '@gecos/ios';
import { spawn, type Task } from '@gecos/task';
import { isForsaken } from '../gepop/operator.ts';
import { delay, type System } from '../system.ts';
import { isOverridden } from './overrides.ts';
import { recover } from './recovery.ts';
import { type Tries, Trouble } from './trouble.ts';

/** What the IOC finds wrong with a request is the program's own fault. */
const IOC_ABORTS: Record<number, [IoAbortCode, string] | undefined> = {
  [IocStatus.illegalCommand]: ['K8', 'the IOC does not know it'],
  [IocStatus.twoTdcws]: LIST_ABORTS['two-tdcws'],
  [IocStatus.outsideMemory]: LIST_ABORTS['outside-memory'],
  [IocStatus.listTooLong]: LIST_ABORTS['too-long'],
};

export class Gepr {
  private readonly system: System;
  private readonly held = new Set<IoEntry>();
  private readonly tries = new WeakMap<IoEntry, Tries>();
  /** A word of the hard core that is always zero. */
  private readonly zero: number;

  constructor(system: System) {
    this.system = system;
    this.zero = system.memory.reserveHardCore(1);
  }

  holds(entry: IoEntry): boolean {
    return this.held.has(entry);
  }

  take(entry: IoEntry, atThreshold: boolean): void {
    this.held.add(entry);
    spawn(this.process(entry, atThreshold), () => this.system.settled.notify());
  }

  private *process(entry: IoEntry, atThreshold: boolean): Task {
    const { ios, room, console } = this.system;
    const { module } = logicalChannelOf(ios, entry.sct);
    const { name, errors } = entry.sct.unit;
    // IOTRM has yet to finish.
    yield delay(room, 0);
    // A wait for a special interrupt is over, and its count may not be that of the unit which the entry gets next.
    entry.afterSpecial = NOT_GESPECED;
    const isWaiting = entry.retries > 0 && (this.tries.get(entry)?.waits ?? 0) > 0;
    if (atThreshold && module.type !== 'typewriter' && !isWaiting) {
      const code = module.type === 'magnetic-tape' ? MessageCode.tapeThreshold : MessageCode.otherThreshold;
      console.tell(code, `*THR ${name} HAS HAD ${errors} ERRORS`);
    }
    const next = module.error(entry);
    room.trace?.(module.routines.error, next.action, entry);
    const fault = IOC_ABORTS[statusWord1.ioc.get(entry.status1)];
    if (next.action === 'continued') this.held.delete(entry);
    else if (next.action === 'return-status') this.giveStatus(entry);
    else if (next.action === 'abort') this.abort(entry, next.code, next.detail);
    else if (fault) this.abort(entry, ...fault);
    else if (yield* this.eraseDamage(entry)) this.reissue(entry);
    else if (isOverridden(entry, module.type)) this.giveStatus(entry);
    else {
      const trouble = new Trouble(this.system, entry, this.triesOf(entry));
      const verdict = yield* recover(trouble, next.module);
      room.trace?.(next.module, verdict, entry);
      if (verdict === 'reissue') return this.reissue(entry);
      if (entry.placement) this.system.remarks.noteFailure(entry.placement.file, trouble.cause);
      if (entry.unanswered) yield* room.fence(entry.sct.unit.name);
      entry.unanswered = false;
      if (module.abandon && !entry.pat && !isForsaken(entry)) this.abandon(entry);
      else if (verdict === 'status' || entry.program.essential || entry.dontAbort) this.giveStatus(entry);
      else this.abort(entry, 'EP', trouble.detail);
    }
  }

  /**
   * A bad block that the file has never written is no loss to it. Such blocks are written with zeros, and the read can be
   * tried again. False if there are none.
   */
  private *eraseDamage({ placement, sct, status1 }: IoEntry): Task<boolean> {
    const { ios, remarks } = this.system;
    if (!placement || !hasStatus(status1, StorageStatus.checkCharacter) || !remarks.of(sct.unit.name).damaged)
      return false;
    const blocks = unwrittenInRun(placement);
    const write = { command: storageOf(sct).write, dcw: iotd(this.zero, 1), first: true, servesGepr: true };
    for (const block of blocks) {
      const { status1 } = yield* masterIo(ios, sct, { ...write, place: { file: placement.file, block } });
      if (!isReady(status1)) return false;
    }
    return blocks.length > 0;
  }

  private triesOf(entry: IoEntry): Tries {
    const earlier = entry.retries > 0 ? this.tries.get(entry) : undefined;
    const tries = earlier ?? { busy: 0, unanswered: 0, attention: 0, alert: 0, waits: 0 };
    this.tries.set(entry, tries);
    return tries;
  }

  private reissue(entry: IoEntry): void {
    this.held.delete(entry);
    entry.retries++;
    linkReissued(this.system.ios, entry);
  }

  private giveStatus(entry: IoEntry): void {
    this.held.delete(entry);
    returnHeldStatus(this.system.ios, entry);
    resumeChannel(this.system.ios, entry.sct);
  }

  private abandon(entry: IoEntry): void {
    const { ios, room } = this.system;
    this.held.delete(entry);
    // The action waits for a silent unit to come back, and its special interrupt then starts the channel again.
    if (room.isSilent(entry.sct.unit.name)) spawn(room.act(entry.sct.unit.name, { do: 'ready' }));
    logicalChannelOf(ios, entry.sct).module.abandon?.(entry);
    resumeChannel(ios, entry.sct);
  }

  /** A device that is the program's own stays stopped until ABTIO. Others need a shared one now, if only to ask about it. */
  private abort(entry: IoEntry, code: IoAbortCode, detail: string): void {
    const { ios, peripherals } = this.system;
    this.held.delete(entry);
    stopIo(ios, entry.program);
    ios.host.abort(entry.program, code, detail, entry.sequence);
    if (peripherals.isAssigned(entry.sct)) return;
    entry.sct.stoppedBy = undefined;
    resumeChannel(ios, entry.sct);
  }
}
