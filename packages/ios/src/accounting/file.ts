// ACTFL (EP13 of .MIOS) writes the accounting file. Records go into one buffer while the other is written to tape. When
// both are full, a program waits and IOTRM's records go to an overflow queue, so no record is lost or reordered.

import { TapeOp, TapeStatus } from '@gecos/devices';
import {
  BLOCK_WORDS,
  BlockBuilder,
  blockControl,
  hasStatus,
  iotd,
  isReady,
  MAX_RECORD_WORDS,
  recordCommand,
  recordControl,
  type Words,
} from '@gecos/ge600';
import { Signal, spawn, type Task } from '@gecos/task';
import { Gate } from '../gate.ts';
import { masterIo } from '../main/master-io.ts';
import { MessageCode } from '../main/master-message.ts';
import type { MainIos } from '../main/supervisor.ts';
import type { DeviceSct } from '../tables/io-tables.ts';
import { type AccountingReel, openReel, switchAfterError, switchReel, writeMark } from './switching.ts';

export const ACCOUNTING_BUFFER_WORDS = 2 * BLOCK_WORDS;

/** When one block has failed on this many reels, writing is suspended until the operator asks for a switch. */
const MAX_REELS_PER_BLOCK = 3;

interface BlockBuffer {
  address: number;
  builder: BlockBuilder;
  records: Words[];
}

export type SavedAccountingFile = Pick<AccountingReel, 'reel' | 'serial'> & { isSuspended: boolean };

export class AccountingFile implements AccountingReel {
  readonly sct: DeviceSct;
  reel: string | undefined;
  serial = 0;
  private readonly ios: MainIos;
  private readonly gate: Gate;
  private readonly changed = new Signal();
  private readonly overflow: Words[] = [];
  private current: BlockBuffer;
  /** The buffer that is full and waits to be written. It is free when it has no records. */
  private alternate: BlockBuffer;
  /** The manual's "tape writing flag": a lock on the accounting reel. */
  private isWriting = false;
  /** True while a request is carrying the alternate buffer to the reel. */
  private isSending = false;
  private isSuspended = false;
  private isClosed = false;
  private written = 0;

  /** `buffers` is the absolute address of ACCOUNTING_BUFFER_WORDS of hard core. */
  constructor(ios: MainIos, sct: DeviceSct, buffers: number) {
    this.ios = ios;
    this.gate = new Gate('.CRACF', ios.processors);
    this.sct = sct;
    [this.current, this.alternate] = [buffers, buffers + BLOCK_WORDS].map((address) => ({
      address,
      builder: new BlockBuilder(ios.core.view(address, BLOCK_WORDS)),
      records: [],
    }));
  }

  get unwritten(): number {
    return this.current.records.length + this.alternate.records.length + this.overflow.length;
  }

  /** The records that no connect is carrying to the reel, and none has. */
  get unsent(): Words[] {
    return [...(this.isSending ? [] : this.alternate.records), ...this.current.records, ...this.overflow];
  }

  /** Returns the state for a checkpoint, apart from `unsent`. Returns undefined while the reel is in use. */
  save(): SavedAccountingFile | undefined {
    const { reel, serial, isSuspended } = this;
    return this.isWriting ? undefined : { reel, serial, isSuspended };
  }

  /** Goes on with the reel of a checkpoint, in place of `open`. */
  restore(saved: SavedAccountingFile): void {
    Object.assign(this, saved);
  }

  *open(): Task {
    yield* this.withTape(openReel(this.ios, this));
  }

  /** Adds a record, and waits while both buffers are full. */
  *add(record: Words): Task {
    while (!this.isClosed && (this.overflow.length > 0 || !this.accept(record))) {
      if (this.isSuspended) return this.addAtOnce(record);
      this.ios.host.trace?.('ACTFL', 'wait', undefined);
      yield this.changed.next;
    }
  }

  /** Adds a record without waiting, using the overflow queue if need be. After `close`, the record is dropped. */
  addAtOnce(record: Words): void {
    if (this.isClosed || (this.overflow.length === 0 && this.accept(record))) return;
    this.ios.host.trace?.('ACTFL', 'overflow', undefined);
    this.overflow.push(record);
  }

  /** ACTS3 (EP3 of .MACTS): switches reels on an external request. The old reel gets all the records so far. */
  *switchOnRequest(): Task {
    this.ios.host.trace?.('ACTS3', this.isWriting ? 'wait' : 'at-once', undefined);
    yield* this.flush();
    yield* this.resumeOnNewReel();
  }

  /** Called when a tape handler is back in service. Tries a new reel, if records are held in core for lack of one. */
  *resume(): Task {
    yield* this.changed.until(() => !this.isWriting);
    if (!this.isClosed && (this.isSuspended || this.reel === undefined)) yield* this.resumeOnNewReel();
  }

  /**
   * Writes the remaining records and a tape mark. A write error makes a record itself, so the very last may be lost.
   */
  *close(): Task {
    yield* this.flushEvenIfSuspended();
    this.isClosed = true;
    yield* this.flushEvenIfSuspended();
    yield* this.withTape(writeMark(this.ios, this));
  }

  private *flushEvenIfSuspended(): Task {
    if (this.isSuspended) yield* this.resumeOnNewReel();
    yield* this.flush();
  }

  private resumeOnNewReel(): Task {
    return this.withTape(switchReel(this.ios, this), () => {
      this.isSuspended = false;
    });
  }

  /** Writes the records that have been added so far. */
  *flush(): Task {
    const goal = this.written + this.unwritten;
    while (this.written < goal && !this.isSuspended) {
      if (this.alternate.records.length > 0) {
        yield this.changed.next;
      } else {
        this.gate.around(() => this.swap());
        this.startWriting();
      }
    }
  }

  private accept(record: Words): boolean {
    if (record.length > MAX_RECORD_WORDS) throw new Error(`ACTFL: a record of ${record.length} words`);
    this.gate.shut();
    if (!this.current.builder.fits(record.length) && this.alternate.records.length === 0) this.swap();
    const fits = this.current.builder.fits(record.length);
    if (fits) {
      this.current.builder.add(recordControl.size.of(record.length), record, 0);
      this.current.records.push(record);
    }
    this.gate.open();
    if (fits) this.ios.host.trace?.('ACTFL', 'accepted', undefined);
    this.startWriting();
    return fits;
  }

  private swap(): void {
    this.gate.check();
    [this.current, this.alternate] = [this.alternate, this.current];
    this.alternate.builder.seal(0);
  }

  private startWriting(): void {
    if (this.alternate.records.length > 0 && !this.isWriting && !this.isSuspended)
      spawn(this.withTape(this.writeBlock()));
  }

  /** Runs `work` with the tape writing flag set, and then moves records from the overflow queue into the buffers. */
  private *withTape(work: Task, after?: () => void): Task {
    yield* this.changed.until(() => !this.isWriting);
    this.setWriting(true);
    yield* work;
    after?.();
    while (this.overflow.length > 0 && this.accept(this.overflow[0])) this.overflow.shift();
    this.setWriting(false);
    this.startWriting();
    this.changed.notify();
  }

  private setWriting(isWriting: boolean): void {
    this.gate.around(() => {
      this.isWriting = isWriting;
    });
  }

  private setSending(isSending: boolean): void {
    this.isSending = isSending;
    this.ios.host.noteAccounts();
  }

  private *writeBlock(): Task {
    const { ios, sct, alternate } = this;
    const { address } = alternate;
    for (let reels = 0; this.reel !== undefined && reels < MAX_REELS_PER_BLOCK; reels++) {
      ios.core.set(address, blockControl.serial.set(ios.core.get(address), this.serial + 1));
      const dcw = iotd(address, blockControl.size.get(ios.core.get(address)) + 1);
      this.setSending(true);
      const { status1 } = yield* masterIo(ios, sct, { command: recordCommand(TapeOp.writeBinary), dcw, first: true });
      this.setSending(false);
      const isAtEnd = hasStatus(status1, TapeStatus.endOfTape);
      if (isReady(status1) || isAtEnd) {
        this.serial++;
        this.written += alternate.records.length;
        alternate.records = [];
        if (isAtEnd) yield* switchReel(ios, this);
        return;
      }
      yield* switchAfterError(ios, this);
    }
    this.isSuspended = true;
    ios.host.tell(MessageCode.tapeError, 'ACCOUNTING IS HELD IN CORE; TYPE SWITCH WHEN A HANDLER IS READY');
  }
}
