// Every service, by the name that `gecos service` takes.

import type { Service, Surroundings } from '@gecos/bus';
import { startCardPunch } from '@gecos/card-punch';
import { startCardReader } from '@gecos/card-reader';
import { startDatanet } from '@gecos/datanet-30';
import { startDisc } from '@gecos/disc';
import { startDrum } from '@gecos/drum';
import { Partitionable } from '@gecos/faults';
import { startIoc } from '@gecos/ioc';
import { startMagneticTape } from '@gecos/magnetic-tape';
import { diskFolder, type Folder } from '@gecos/media';
import { startPanel } from '@gecos/panel';
import { startPaperTape } from '@gecos/paper-tape';
import type { DeviceService } from '@gecos/peripheral';
import { startPrinter } from '@gecos/printer';
import { startProcessor } from '@gecos/processor';
import type { Site, Unit } from '@gecos/site';
import { startTypewriter } from '@gecos/typewriter';
import { InstallationError } from './errors.ts';
import { checkReach } from './inputs/descriptions.ts';
import { LOOPBACK, type Ports, type Setup } from './installation.ts';
import { panelOptions } from './panel-access.ts';
import { TraceFile } from './trace-file.ts';

export interface RunningService extends Service {
  /** For one that people call: the port that it bound. */
  ports?: Promise<Ports>;
  /** For the same: its stop is to be that of a kill, with no last words. */
  mute?(): void;
}

type Start = (world: Surroundings, setup: Setup, folder: Folder) => RunningService;

function device(start: DeviceService): Start {
  return (world, { mounts, faults }, folder) => start(world, { folder, mounts, faults });
}

function processor(world: Surroundings, setup: Setup): RunningService {
  const { speed, attended = false, manual, isCutOff, faults, reach, library } = setup;
  checkReach(setup);
  const file = setup.trace === undefined ? undefined : new TraceFile(setup.trace, world);
  const observe: Setup['observe'] = !file
    ? setup.observe
    : (event) => {
        file.add(event);
        setup.observe?.(event);
      };
  const service = startProcessor(world, { speed, attended, manual, isCutOff, faults, reach, library, observe });
  return {
    stop() {
      service.stop();
      file?.close();
    },
  };
}

function datanet(world: Surroundings, setup: Setup, folder: Folder): RunningService {
  const { mounts, faults, host = LOOPBACK, ports: { telnet: port } = {} } = setup;
  const service = startDatanet(world, { folder, mounts, faults, telnet: port === undefined ? port : { host, port } });
  return { ...service, ports: bound('telnet', service.listening) };
}

function panel(world: Surroundings, setup: Setup): RunningService {
  const { listening, stop } = startPanel(world, panelOptions(setup));
  return { stop, ports: bound('panel', listening) };
}

function bound(name: keyof Ports, listening: Promise<number | undefined>): Promise<Ports> {
  const ports = listening.then(
    (port) => ({ [name]: port }),
    (error: Error) => Promise.reject(new InstallationError(error.message)),
  );
  // The failure is for whoever awaits it.
  ports.catch(() => {});
  return ports;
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
  'datanet-30': datanet,
  ioc: startIoc,
  panel,
  processor,
} satisfies Record<Unit['type'] | 'ioc' | 'panel' | 'processor', Start>;

export type ServiceName = keyof typeof SERVICES;

export const SERVICE_NAMES = Object.keys(SERVICES) as ServiceName[];

/** The services that a site needs, and the panel if it has a port. */
export function servicesOf(site: Site, ports: Ports = {}): ServiceName[] {
  const types = new Set<string>(site.units.map((unit) => unit.type));
  if (ports.panel !== undefined) types.add('panel');
  return SERVICE_NAMES.filter((name) => name === 'ioc' || name === 'processor' || types.has(name));
}

export function startService(
  name: ServiceName,
  world: Surroundings,
  setup: Setup,
  folder: Folder = diskFolder(setup.out, { durable: setup.fsync }),
): RunningService {
  const bus = new Partitionable(world, name);
  try {
    const service = SERVICES[name]({ ...world, bus }, setup, folder);
    const stop = (): void => {
      service.stop();
      bus.stop();
    };
    return { ...service, stop };
  } catch (error) {
    bus.stop();
    throw error;
  }
}
