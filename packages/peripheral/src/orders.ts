// Carries out a connect's one or two orders, and writes the answer in the ledger.

import type { DeviceType } from '@gecos/devices';
import { DEVICE_FAULT_KINDS, type DeviceFaultKind } from '@gecos/devices';
import { Major, NO_WORDS } from '@gecos/ge600';
import { DamageError, ifPossible, type MediaError } from '@gecos/media';
import type { ActionResult, ArmedFault, Command } from '@gecos/protocol';
import type { Unit } from '@gecos/site';
import { type Device, type DeviceModel, type Outcome, refuse, remarkOn } from './device.ts';
import type { DurableUnit } from './durable-unit.ts';
import { applyFault, armFault, chooseFault, type FaultScope, lingeringStatus } from './fault-points.ts';
import { specialsBy } from './ledger.ts';

export interface Workplace<Type extends DeviceType, State, Kind extends Device> {
  unit: Unit;
  model: DeviceModel<Type, State, Kind>;
  durable: DurableUnit<Type, State, Kind>;
  faults: FaultScope;
}

/** How far a connect has come. */
interface Progress {
  order: number;
  micros: number;
  fault?: DeviceFaultKind;
  faultNumber?: number;
}

export class Orders<Type extends DeviceType, State, Kind extends Device> {
  private readonly place: Workplace<Type, State, Kind>;

  constructor(place: Workplace<Type, State, Kind>) {
    this.place = place;
  }

  begin(command: Command): void {
    const { unit, model, durable, faults } = this.place;
    const { ledger } = durable;
    this.take(command);
    // Opening the device may be what finds the damage.
    ifPossible(() => durable.open());
    if (ledger.damage !== undefined) {
      this.fail(command, new DamageError(ledger.damage));
      if (model.isShared) ledger.damage = undefined;
      return;
    }
    const obstacle =
      lingeringStatus(ledger, model.faultStatus, command.at) ??
      (command.mount === ledger.mount ? undefined : model.faultStatus.attention);
    const isProneTo = (kind: DeviceFaultKind): boolean => durable.device.isProneTo?.(kind, command.orders) ?? false;
    const struck = obstacle ? undefined : chooseFault(faults, unit, ledger, isProneTo);
    ledger.connectsReceived++;
    if (struck?.fault === 'lost-interrupt') ledger.withheldThrough = command.issue;
    if (obstacle) this.answer(command, { order: 0, micros: 0 }, refuse(obstacle));
    else this.carryOut(command, { order: 0, micros: 0, ...struck });
  }

  /** Has a fault wait for the connects to come. */
  arm(fault: ArmedFault, action: number): ActionResult {
    const { faults, unit, durable } = this.place;
    return armFault(faults, unit, durable.ledger, fault, action);
  }

  /** Offers the waiting order again. With `outcome`, ends it with that instead. */
  resume(command: Command, outcome?: Outcome): void {
    const { waiting } = this.place.durable.ledger;
    if (!waiting) return;
    const progress = { ...waiting, fault: DEVICE_FAULT_KINDS.find((kind) => kind === waiting.fault) };
    if (outcome) this.answer(command, progress, outcome);
    else this.carryOut(command, progress);
  }

  /** Answers a connect whose work was undone because a file failed. */
  fail(command: Command, error: MediaError): void {
    const { ledger } = this.place.durable;
    const order = (ledger.connect === command.number && ledger.waiting?.order) || 0;
    this.take(command);
    const status = this.place.model.faultStatus.inoperative;
    this.answer(command, { order, micros: 0 }, { status, refused: true, remark: remarkOn(error) });
  }

  private take(command: Command): void {
    const { durable } = this.place;
    durable.ledger.connect = command.number;
    durable.ledger.answer = undefined;
    durable.ledger.waiting = undefined;
    durable.ledger.withheldThrough = undefined;
    durable.answerData = NO_WORDS;
  }

  private carryOut(command: Command, progress: Progress): void {
    const { durable, model } = this.place;
    const { device, ledger } = durable;
    const order = command.orders[progress.order];
    const isLast = progress.order >= command.orders.length - 1;
    const occasion = durable.occasion(command.at + progress.micros, progress.order > 0);
    const outcome =
      progress.fault && isLast
        ? applyFault(progress.fault, { device, ledger, statuses: model.faultStatus }, order, occasion)
        : device.execute(order, occasion);

    if (outcome === 'waiting') ledger.waiting = progress;
    else if (isLast || outcome.status.major !== Major.ready) this.answer(command, progress, outcome);
    else {
      const micros = progress.micros + Math.round(outcome.micros ?? 0);
      this.carryOut(command, { ...progress, order: progress.order + 1, micros });
    }
  }

  private answer(command: Command, { order, micros, fault, faultNumber }: Progress, outcome: Outcome): void {
    const { durable } = this.place;
    const { ledger } = durable;
    ledger.waiting = undefined;
    ledger.answer = {
      order,
      started: !outcome.refused,
      powerOff: ledger.condition === 'power-off',
      major: outcome.status.major,
      substatus: outcome.status.substatus,
      residue: outcome.refused ? command.orders[order].count : (outcome.residue ?? 0),
      lengths: outcome.lengths ?? [],
      characters: outcome.characters ?? 0,
      micros: micros + Math.round(outcome.micros ?? 0),
      specials: specialsBy(ledger, command.at + micros),
      remark: fault ? { ...outcome.remark, fault, faultNumber } : outcome.remark,
    };
    durable.answerData = outcome.data ?? NO_WORDS;
  }
}
