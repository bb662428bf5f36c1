// Every service, by the name that `gecos service` takes.

import type { Service, Surroundings } from '@gecos/bus';
import { startCardPunch } from '@gecos/card-punch';
import { startCardReader } from '@gecos/card-reader';
import { startDatanet } from '@gecos/datanet-30';
import { startDisc } from '@gecos/disc';
import { startDrum } from '@gecos/drum';
import { startIoc } from '@gecos/ioc';
import { startMagneticTape } from '@gecos/magnetic-tape';
import { diskFolder } from '@gecos/media';
import { startPaperTape } from '@gecos/paper-tape';
import type { DeviceService } from '@gecos/peripheral';
import { startPrinter } from '@gecos/printer';
import { startProcessor } from '@gecos/processor';
import type { Site, Unit } from '@gecos/site';
import { startTypewriter } from '@gecos/typewriter';
import type { Setup } from './installation.ts';

type Start = (world: Surroundings, setup: Setup) => Service;

function device(start: DeviceService): Start {
  return (world, { out, fsync, mounts, faults }) =>
    start(world, { folder: diskFolder(out, { durable: fsync }), mounts, faults });
}

/** In the order of starting: the processor comes last, so that its first roll call finds everyone. */
const SERVICES = {
  'card-reader': device(startCardReader),
  'card-punch': device(startCardPunch),
  printer: device(startPrinter),
  'magnetic-tape': device(startMagneticTape),
  disc: device(startDisc),
  drum: device(startDrum),
  'paper-tape': device(startPaperTape),
  typewriter: device(startTypewriter),
  'datanet-30': device(startDatanet),
  ioc: (world, { faults }) => startIoc(world, { faults }),
  processor: (world, { speed, attended = false, manual }) => startProcessor(world, { speed, attended, manual }),
} satisfies Record<Unit['type'] | 'ioc' | 'processor', Start>;

export type ServiceName = keyof typeof SERVICES;

export const SERVICE_NAMES = Object.keys(SERVICES) as ServiceName[];

/** The services that a site needs. */
export function servicesOf(site: Site): ServiceName[] {
  const types = new Set<string>(site.units.map((unit) => unit.type));
  return SERVICE_NAMES.filter((name) => name === 'ioc' || name === 'processor' || types.has(name));
}

export function startService(name: ServiceName, world: Surroundings, setup: Setup): Service {
  return SERVICES[name](world, setup);
}
