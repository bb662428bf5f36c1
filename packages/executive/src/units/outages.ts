// Tracks the units that are out of service, and probes each one until it answers and is back in service. In an attended
// installation, work waits for such a unit indefinitely. An unattended run must end, so it gives up a unit that has
// failed, or has been silent for longer than any injected fault lasts.

import type { Cancel } from '@gecos/bus';
import { type Ios, MessageCode, type PhysicalUnit } from '@gecos/ios';
import { type Action, type ActionResult, LONGEST_OUTAGE_MS } from '@gecos/protocol';
import { spawn, type Task, type Wait } from '@gecos/task';
import type { OperatorConsole } from '../gepop/console.ts';
import type { Operator } from '../gepop/operator.ts';
import type { Attendance, Platform } from '../machine/platform.ts';
import type { Peripherals } from '../resources/peripherals.ts';

/** The exponential backoff between retries starts at FIRST_PAUSE_MS, and doubles up to LONGEST_PAUSE_MS. */
const FIRST_PAUSE_MS = 500;
const LONGEST_PAUSE_MS = 4000;

/**
 * Why a unit is out of service. One that the operator took out is not probed, and stays out until the READY command.
 */
export type OutageKind = 'silent' | 'failed' | 'by-operator';

interface Outage {
  kind: OutageKind;
  /** True if this unit is the console, and the automatic operator has replaced the person until it is back. */
  replacedPerson: boolean;
  cancelDeadline?: Cancel;
}

/** The job for which a unit is used. */
export interface Requester {
  readonly snumb: string;
  readonly isCancelled: boolean;
}

interface UnitOutagesDependencies {
  ios: Ios;
  platform: Platform;
  peripherals: Peripherals;
  console: OperatorConsole;
  operator: Operator;
  attendance: Attendance;
}

export type SavedOutages = (Omit<Outage, 'cancelDeadline'> & { unit: string; isAwaited: boolean })[];

export class UnitOutages {
  isStopping = false;
  private readonly deps: UnitOutagesDependencies;
  private readonly outages = new Map<string, Outage>();
  /** How many tasks, other than the probes, are waiting to retry. */
  private retrying = 0;

  constructor(deps: UnitOutagesDependencies) {
    this.deps = deps;
  }

  private get isAttended(): boolean {
    return this.deps.attendance.attended;
  }

  /** True if work should wait indefinitely for room on the host's disk, and for the system's reader and printer. */
  get waitsForever(): boolean {
    return this.isAttended && !this.isStopping;
  }

  /**
   * True while an unattended run is stopping. It then waits for a silent tape handler in order to close the accounts.
   */
  get waitsForAccounts(): boolean {
    return !this.isAttended && this.isStopping;
  }

  /** Returns true if the unit is out of service because it does not answer, and work should wait for it. */
  awaitsAnswer(unit: string): boolean {
    const isAwaited = this.deps.peripherals.isAwaited(unit) && (!this.isAttended || !this.isStopping);
    return isAwaited && this.outages.get(unit)?.kind === 'silent';
  }

  hasFailed(unit: string): boolean {
    return (this.outages.get(unit)?.kind ?? 'silent') !== 'silent';
  }

  /** A DATANET-30 needs no outage: jobs are never allocated one, and it announces itself when it comes back. */
  canBegin(unit: string): boolean {
    return !this.outages.has(unit) && this.deps.ios.units.get(unit)?.description.type !== 'datanet-30';
  }

  begin(unit: string, kind: OutageKind): void {
    const { peripherals, operator, ios } = this.deps;
    const { sct } = ios.units.get(unit) as PhysicalUnit;
    if (!this.canBegin(unit)) return;
    const outage = { kind, replacedPerson: sct === ios.typewriters[0] && !operator.isAutomatic };
    this.outages.set(unit, outage);
    if (outage.replacedPerson) operator.setAutomatic(true);
    peripherals.setService(unit, this.isAttended || kind !== 'by-operator' ? 'awaited' : 'given-up');
    this.tell(unit, `${unit} IS OUT OF SERVICE`);
    if (kind !== 'by-operator') spawn(this.watch(unit, outage));
  }

  end(unit: string): void {
    const { peripherals, operator, ios } = this.deps;
    const outage = this.outages.get(unit);
    if (!outage) return;
    this.outages.delete(unit);
    peripherals.setService(unit, 'in-service');
    this.deps.console.typeHeld();
    if (outage.replacedPerson && !this.isStopping) operator.setAutomatic(false);
    if (ios.accounting && this.isHandler(unit)) spawn(ios.accounting.resume());
  }

  /** Called when a person has come or gone. An unattended run gives a unit up in the end, and an attended one never. */
  noteAttendance(): void {
    for (const [unit, outage] of this.outages) {
      this.setDeadline(unit, outage);
      if (this.isAttended) this.deps.peripherals.setService(unit, 'awaited');
      else if (outage.kind === 'by-operator') this.deps.peripherals.setService(unit, 'given-up');
    }
  }

  /** Returns the outages for a checkpoint, or undefined while some work waits to be retried. */
  save(): SavedOutages | undefined {
    if (this.retrying > 0) return undefined;
    const { peripherals } = this.deps;
    return [...this.outages].map(([unit, { kind, replacedPerson }]) => ({
      unit,
      kind,
      replacedPerson,
      isAwaited: peripherals.isAwaited(unit),
    }));
  }

  restore(saved: SavedOutages): void {
    for (const { unit, isAwaited, ...outage } of saved) {
      this.outages.set(unit, outage);
      this.deps.peripherals.setService(unit, isAwaited ? 'awaited' : 'given-up');
      if (isAwaited && outage.kind !== 'by-operator') spawn(this.watch(unit, outage));
    }
  }

  /** Called at a stop, before the accounts are closed. From then on, an attended installation waits for no unit. */
  *stop(): Task {
    const { peripherals } = this.deps;
    this.isStopping = true;
    peripherals.released.notify();
    const isHandlerAwaited = (): boolean =>
      [...this.outages.keys()].some((it) => this.isHandler(it) && this.awaitsAnswer(it));
    if (this.deps.ios.accounting) yield* peripherals.released.until(() => !isHandlerAwaited());
  }

  /** Waits for the backoff delay that follows `tries` failed attempts. */
  *pause(tries: number): Task {
    this.retrying++;
    yield this.backOff(tries);
    this.retrying--;
  }

  /**
   * Does an idempotent action, and retries it while the host's disk is full. With a `job`, it also waits for a silent
   * unit, until the operator aborts that job.
   */
  *actWithRetry(unit: string, action: Action, job?: Requester): Task<ActionResult> {
    const { platform, peripherals } = this.deps;
    const waitsForUnit = (): boolean => job !== undefined && !job.isCancelled && this.awaitsAnswer(unit);
    for (let tries = 0; ; tries++) {
      const result = yield* platform.act(unit, action);
      const waitsForRoom = result.noRoom && this.waitsForever && !job?.isCancelled;
      if (result.error === undefined || !(waitsForRoom || waitsForUnit())) return result;
      if (tries === 0) this.tellWait(job?.snumb ?? 'GEPOP', unit, waitsForRoom ? result.error : undefined);
      if (waitsForRoom) yield* this.pause(tries);
      else {
        yield* peripherals.released.until(() => !waitsForUnit());
        if (this.outages.has(unit)) return result;
      }
    }
  }

  tellWait(program: string, unit: string, cause: string | undefined): void {
    this.deps.console.tell(MessageCode.jobDelayed, `*DLY ${program} WAITS FOR ${unit}${cause ? `: ${cause}` : ''}`);
  }

  private backOff(tries: number): Wait {
    return (resume) =>
      this.deps.platform.afterLiveness(Math.min(FIRST_PAUSE_MS * 2 ** tries, LONGEST_PAUSE_MS), resume);
  }

  private giveUp(unit: string, outage: Outage): void {
    if (this.outages.get(unit) === outage) this.deps.peripherals.setService(unit, 'given-up');
  }

  private setDeadline(unit: string, outage: Outage): void {
    outage.cancelDeadline?.();
    if (!this.isAttended)
      outage.cancelDeadline = this.deps.platform.afterLiveness(LONGEST_OUTAGE_MS, () => this.giveUp(unit, outage));
  }

  private *watch(unit: string, outage: Outage): Task {
    const lasts = (): boolean => this.outages.get(unit) === outage;
    this.setDeadline(unit, outage);
    for (let tries = 0; lasts(); tries++) {
      const isBack = yield* outage.kind === 'silent' ? this.probeSilentUnit(unit) : this.probeFailedUnit(unit);
      if (!lasts()) break;
      if (isBack) {
        this.end(unit);
        this.tell(unit, `${unit} IS BACK IN SERVICE`);
      } else if (outage.kind === 'failed' && !this.isAttended) {
        this.giveUp(unit, outage);
        break;
      } else yield this.backOff(tries);
    }
    outage.cancelDeadline?.();
  }

  private *probeFailedUnit(unit: string): Task<boolean> {
    return (yield* this.deps.platform.actWhenever(unit, { do: 'ready' })).error === undefined;
  }

  /**
   * Probes a silent unit with a fence through connect 0, which changes nothing. The fence bypasses the IOC, so the unit
   * counts as back only when any stalled connect has been answered too.
   */
  private *probeSilentUnit(unit: string): Task<boolean> {
    const { platform, operator, ios } = this.deps;
    yield* platform.actWhenever(unit, { do: 'fence', through: 0 });
    operator.answer('R', unit);
    return !(ios.units.get(unit) as PhysicalUnit).sct.stoppedBy?.unanswered;
  }

  private isHandler(unit: string): boolean {
    return this.deps.ios.units.get(unit)?.description.type === 'magnetic-tape';
  }

  private tell(unit: string, text: string): void {
    this.deps.console.tell(this.isHandler(unit) ? MessageCode.tapeError : MessageCode.otherError, text);
  }
}
