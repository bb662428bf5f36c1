// Starts one service, in the same way for the simulator, a cluster and a device test.

import type { Service, ServiceContext } from '@gecos/bus';
import { FaultyStorage, faultyBusFor, type Stall } from '@gecos/faults';
import type { Folder } from '@gecos/media';
import { InstallationError } from './errors.ts';
import type { ServiceName } from './service-names.ts';
import type { Ports, Setup } from './setup.ts';

export interface RunningService extends Service {
  /** Resolves to the port that the service bound. Only services that listen on a port have this. */
  ports?: Promise<Ports>;
  /** Stops all output to connected users, so that the stop that follows looks like a kill to them. */
  mute?(): void;
}

export type StartService = (context: ServiceContext, setup: Setup, folder: Folder) => RunningService;

/** The function that starts each service. Packages are handed this table, since they never import a service. */
export type ServiceTable = Readonly<Record<ServiceName, StartService>>;

/** Without `stall`, the service can have no faults of its storage. */
export function startServiceWith(
  start: StartService,
  name: ServiceName,
  context: ServiceContext,
  setup: Setup,
  folder: Folder,
  stall?: Stall,
): RunningService {
  const bus = faultyBusFor(name, context);
  const storage = stall && new FaultyStorage(folder, context, name, stall);
  const stopFaults = (): void => {
    bus.stop();
    storage?.stop();
  };
  try {
    const service = start({ ...context, bus }, setup, storage ?? folder);
    const stop = (): void => {
      service.stop();
      stopFaults();
    };
    return { ...service, stop };
  } catch (error) {
    stopFaults();
    throw error;
  }
}

/** Resolves to the port that a service has bound. A failure to bind becomes an InstallationError. */
export function boundPort(name: keyof Ports, listening: Promise<number | undefined>): Promise<Ports> {
  const ports = listening.then(
    (port) => ({ [name]: port }),
    (error: Error) => Promise.reject(new InstallationError(error.message)),
  );
  // Nobody may be awaiting it yet, and an unhandled rejection would end the process.
  ports.catch(() => {});
  return ports;
}
