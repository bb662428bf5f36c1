import type { DeviceType } from '@gecos/devices';
import { NO_WORDS, type Words } from '@gecos/ge600';
import { DamageError, ifPossible, MediaError } from '@gecos/media';
import type { Answered, UnitView } from '@gecos/protocol';
import type { Device, DeviceModel, Occasion, UnitSetup } from './device.ts';
import { freshLedger, type Ledger, ledgerSchema, raiseSpecial } from './ledger.ts';
import { RecordFile } from './record-file.ts';

/** Compiling a schema pays only if it is used many times. */
const UNCOMPILED = { jitless: true };

/** A device and its ledger, which change together or not at all. */
export class DurableUnit<Type extends DeviceType, State, Kind extends Device> {
  /** Of epoch 0 until the first boot. */
  ledger: Ledger = freshLedger(0, undefined);
  /** The words of the ledger's answer. */
  answerData: Words = NO_WORDS;
  private readonly model: DeviceModel<Type, State, Kind>;
  private readonly setup: UnitSetup<Type>;
  private readonly file: RecordFile;
  private opened: Kind | undefined;
  private isUndone = false;

  constructor(model: DeviceModel<Type, State, Kind>, setup: UnitSetup<Type>) {
    this.model = model;
    this.setup = setup;
    this.file = new RecordFile(setup.folder, setup.unit.name);
    try {
      this.restore();
    } catch (error) {
      this.file.close();
      throw error;
    }
  }

  /** The device, for a connect or an action. */
  get device(): Kind {
    const device = this.open();
    if (!this.isUndone) device.undo?.();
    this.isUndone = true;
    return device;
  }

  /** Why the unit has no ledger of any boot. */
  get whyUnbooted(): string {
    const { label, wasDamaged } = this.file;
    return wasDamaged ? `${label} are damaged` : `the processor has not booted, or ${label} are missing`;
  }

  /** The device, for a client. It is opened at first use, so that a new boot never resumes the run before it. */
  open(): Kind {
    try {
      this.opened ??= this.openMedium();
    } catch (error) {
      if (!(error instanceof DamageError)) throw error;
      this.loseState(error.message);
      this.opened = this.openMedium();
    }
    return this.opened;
  }

  /** It opens nothing, since a roll call may be that of a new boot. */
  get view(): UnitView | undefined {
    const state = this.model.state.safeParse(this.ledger.device, UNCOMPILED);
    return state.success
      ? { condition: this.ledger.condition, ...this.model.view?.(state.data, this.setup) }
      : undefined;
  }

  /** Goes on from where the processor says that the unit is, which its record is not. Returns the cause. */
  salvage(epoch: number, { connect, action, special }: Answered): string {
    const { label, latest, wasDamaged } = this.file;
    const fate = wasDamaged ? 'damaged' : latest ? 'older than what the unit has already answered' : 'missing';
    const cause = `${label} are ${fate}`;
    this.closeDevice();
    this.transact(() => {
      this.ledger = { ...freshLedger(epoch, undefined), connect, action, specialsRaised: special };
      this.answerData = NO_WORDS;
      this.loseState(cause);
    });
    return cause;
  }

  beginEpoch(epoch: number): void {
    if (this.file.laterFormat) throw new MediaError(this.file.laterFormat);
    this.closeDevice();
    this.transact(() => {
      const earlier = this.model.state.safeParse(this.ledger.device, UNCOMPILED).data;
      this.ledger = freshLedger(epoch, this.model.begin(this.setup, earlier));
      this.answerData = NO_WORDS;
    });
  }

  occasion(at: number, isSecond = false): Occasion {
    this.ledger.at = Math.max(this.ledger.at, at);
    return { at, isSecond, raiseSpecial: (time) => raiseSpecial(this.ledger, time) };
  }

  /** Does the work and commits it. If the work throws, the ledger and the medium go back to the last commit. */
  transact<Result>(work: () => Result): Result {
    try {
      const result = work();
      this.commit();
      return result;
    } catch (error) {
      if (error instanceof MediaError) this.rollBack();
      throw error;
    }
  }

  commit(): void {
    this.file.commit({ json: JSON.stringify(this.ledger), data: this.answerData });
  }

  close(): void {
    this.closeDevice();
    this.file.close();
  }

  private openMedium(): Kind {
    const state = this.model.state.safeParse(this.ledger.device, UNCOMPILED);
    if (!state.success) throw new MediaError(`${this.file.label}: not the record of a ${this.model.type}`);
    this.ledger.device = state.data;
    return this.model.open(this.setup, state.data);
  }

  private loseState(cause: string): void {
    const { model, setup, ledger } = this;
    ledger.device = model.salvage ? model.salvage(setup, cause) : model.begin(setup, undefined);
    ledger.damage = cause;
  }

  private rollBack(): void {
    const wasInUse = this.isUndone;
    this.closeDevice();
    this.restore();
    // Getting the device undoes the writes to the medium.
    if (wasInUse) ifPossible(() => this.device);
  }

  private restore(): void {
    const { latest } = this.file;
    const parsed = latest && ledgerSchema.safeParse(JSON.parse(latest.json), UNCOMPILED);
    if (parsed && !parsed.success) throw new MediaError(`${this.file.label}: not a device's record`);
    this.ledger = parsed?.data ?? freshLedger(0, undefined);
    this.answerData = latest?.data ?? NO_WORDS;
  }

  private closeDevice(): void {
    const device = this.opened;
    this.opened = undefined;
    this.isUndone = false;
    device?.close();
  }
}
