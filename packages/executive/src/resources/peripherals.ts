// .MALC2, the peripheral dispenser: which units are assigned, and which are out of service.

import type { DeviceType } from '@gecos/devices';
import type { DeviceSct, Ios } from '@gecos/ios';
import type { Site } from '@gecos/site';
import { Signal } from '@gecos/task';
import type { AllocationScheduler } from './allocation-scheduler.ts';

/** Work waits for a unit that is `awaited`, and is refused for want of one that is `given-up`. */
export type ServiceState = 'in-service' | 'awaited' | 'given-up';

interface PeripheralsDependencies {
  ios: Ios;
  site: Site;
  scheduler: AllocationScheduler;
}

export class Peripherals {
  /** The first reader and the first printer are GEIN's and GEOT's. */
  readonly reader: DeviceSct;
  readonly printer: DeviceSct;
  /** The accounting reel's logical device. */
  readonly collector: DeviceSct | undefined;
  /** Notified when a unit becomes free, before any waiting job can have it. */
  readonly released = new Signal();
  private readonly deps: PeripheralsDependencies;
  private readonly all: DeviceSct[];
  private readonly assigned = new Set<DeviceSct>();
  private readonly outOfService = new Map<string, ServiceState>();

  constructor(deps: PeripheralsDependencies) {
    this.deps = deps;
    this.all = this.deps.ios.logicalChannels.flatMap((channel) => channel.devices);
    [this.reader] = this.ofType('card-reader');
    [this.printer] = this.ofType('printer');
    this.collector = this.deps.site.accounting.enabled ? this.ofType('magnetic-tape').at(-1) : undefined;
  }

  isReserved(sct: DeviceSct): boolean {
    return sct === this.reader || sct === this.printer || sct === this.collector;
  }

  isAssigned(sct: DeviceSct): boolean {
    return this.assigned.has(sct) || this.isReserved(sct);
  }

  isInService(sct: DeviceSct): boolean {
    return !this.outOfService.has(sct.unit.name);
  }

  isAwaited(unit: string): boolean {
    return this.outOfService.get(unit) === 'awaited';
  }

  setService(unit: string, state: ServiceState): void {
    if (state === 'in-service') this.outOfService.delete(unit);
    else this.outOfService.set(unit, state);
    this.changed();
  }

  /** The units of a type that are in service for jobs, whether or not they are free. */
  forJobs(type: DeviceType): DeviceSct[] {
    return this.ofType(type).filter((sct) => this.isInService(sct) && !this.isReserved(sct));
  }

  /** The units of a type that jobs can have when they are back in service. */
  awaited(type: DeviceType): DeviceSct[] {
    return this.ofType(type).filter((sct) => this.isAwaited(sct.unit.name) && !this.isReserved(sct));
  }

  /** In the order of the site file, whatever exchanges there have been. */
  free(type: DeviceType): DeviceSct[] {
    const place = ({ unit }: DeviceSct): number => this.deps.site.units.indexOf(unit.description);
    return this.forJobs(type)
      .filter((sct) => !this.assigned.has(sct))
      .sort((a, b) => place(a) - place(b));
  }

  assign(sct: DeviceSct): void {
    this.assigned.add(sct);
  }

  release(sct: DeviceSct): void {
    this.assigned.delete(sct);
    this.changed();
  }

  private changed(): void {
    this.released.notify();
    this.deps.scheduler.requestPass();
  }

  private ofType(type: DeviceType): DeviceSct[] {
    return this.all.filter(({ unit }) => unit.description.type === type);
  }
}
