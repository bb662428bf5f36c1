// .MALC2, the peripheral dispenser: which units are assigned, and which are out of service.

import type { DeviceType } from '@gecos/devices';
import type { DeviceSct } from '@gecos/ios';
import { Signal } from '@gecos/task';
import type { System } from '../system.ts';

/** Work waits for a unit that is `awaited`, and is refused for want of one that is `given-up`. */
export type ServiceState = 'in-service' | 'awaited' | 'given-up';

export class Peripherals {
  /** The first reader and the first printer are GEIN's and GEOT's. */
  readonly reader: DeviceSct;
  readonly printer: DeviceSct;
  /** The accounting reel's logical device. */
  readonly collector: DeviceSct | undefined;
  /** Notified when a unit becomes free, before any waiting job can have it. */
  readonly released = new Signal();
  private readonly system: System;
  private readonly all: DeviceSct[];
  private readonly assigned = new Set<DeviceSct>();
  private readonly outOfService = new Map<string, ServiceState>();

  constructor(system: System) {
    this.system = system;
    this.all = system.ios.logicalChannels.flatMap((channel) => channel.devices);
    [this.reader] = this.ofType('card-reader');
    [this.printer] = this.ofType('printer');
    this.collector = system.site.accounting.enabled ? this.ofType('magnetic-tape').at(-1) : undefined;
  }

  isSystems(sct: DeviceSct): boolean {
    return sct === this.reader || sct === this.printer || sct === this.collector;
  }

  isAssigned(sct: DeviceSct): boolean {
    return this.assigned.has(sct) || this.isSystems(sct);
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
    return this.ofType(type).filter((sct) => this.isInService(sct) && !this.isSystems(sct));
  }

  /** The units of a type that jobs can have when they are back in service. */
  awaited(type: DeviceType): DeviceSct[] {
    return this.ofType(type).filter((sct) => this.isAwaited(sct.unit.name) && !this.isSystems(sct));
  }

  /** In the order of the site file, whatever exchanges there have been. */
  free(type: DeviceType): DeviceSct[] {
    const place = ({ unit }: DeviceSct): number => this.system.site.units.indexOf(unit.description);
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
    this.system.allocator.enable();
  }

  private ofType(type: DeviceType): DeviceSct[] {
    return this.all.filter(({ unit }) => unit.description.type === type);
  }
}
