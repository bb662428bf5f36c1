import type { Service, ServiceContext } from '@gecos/bus';
import type { DeviceType } from '@gecos/devices';
import type { Folder, Mount } from '@gecos/media';
import { type FaultPlan, NO_FAULTS } from '@gecos/protocol';
import { unitsOf } from '@gecos/site';
import type { Device, DeviceModel } from './device.ts';
import type { FaultScope } from './fault-points.ts';
import { HostedUnit } from './unit.ts';

export interface DeviceOptions {
  folder: Folder;
  mounts?: readonly Mount[];
  faults?: FaultPlan;
}

export type DeviceService = (context: ServiceContext, options: DeviceOptions) => Service;

/** Starts every unit of one type on the bus. Throws a MediaError if another process has locked their files. */
export function hostUnits<Type extends DeviceType, State, Kind extends Device>(
  model: DeviceModel<Type, State, Kind>,
  context: ServiceContext,
  { folder, mounts = [], faults = NO_FAULTS }: DeviceOptions,
): Service {
  const units: HostedUnit<Type, State, Kind>[] = [];
  const targets = [model.type, ...unitsOf(context.site, model.type).map(({ name }) => name)];
  const isPlanned = faults.faults.some(({ target }) => targets.includes(target));
  const scope: FaultScope = {
    plan: faults,
    hasFaults: () => isPlanned || units.some((unit) => unit.ledger.armed),
    ledgers: (epoch) => units.map((unit) => unit.ledger).filter((ledger) => ledger.epoch === epoch),
  };
  const stop = (): void => {
    for (const unit of units.splice(0)) unit.stop();
  };
  try {
    for (const unit of unitsOf(context.site, model.type)) {
      units.push(new HostedUnit(context, model, { unit, folder, mounts }, scope));
    }
  } catch (error) {
    stop();
    throw error;
  }
  return { stop };
}
