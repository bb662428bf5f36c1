// A line to an installation that someone else started.

import { once } from 'node:events';
import { connect } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { type Bus, Client, realClock, silentLog } from '@gecos/bus';
import {
  type InstallationConnection,
  InstallationError,
  newClientName,
  REAL_POLL_MS,
  type Speed,
  StoppedError,
} from '@gecos/installation';
import {
  busOnSocket,
  type Credentials,
  type NatsAddress,
  natsAccess,
  readClusterFile,
  systemCause,
  withShortPath,
} from '@gecos/installation/node';
import { newsTopic } from '@gecos/protocol';
import { awaitServer, isAnswering } from './probe.ts';

/** The installation is said to be running already, so there is no start to wait for. */
const REACH_MS = 3000;
/** Where no launcher can be seen, a silence this long is the only sign of a death. */
const SILENCE_MS = 10_000;

/** An installation's folder, or a server and a site's name. */
export type InstallationAddress = { out: string; credentials?: Credentials } | { server: NatsAddress; site: string };

export interface AttachedInstallation extends InstallationConnection {
  /** `max` if it is not known. */
  speed: Speed;
  close(): void;
}

interface ClosingBus extends Bus {
  close(): void;
}

export async function attach(where: InstallationAddress, interrupt: AbortSignal): Promise<AttachedInstallation> {
  const client = newClientName();
  const failure = new AbortController();
  const signal = AbortSignal.any([interrupt, failure.signal]);
  let wasStopped = false;
  const lose = (cause: string): void => failure.abort(wasStopped ? new StoppedError() : new InstallationError(cause));
  const watch = async (isThere: () => boolean | Promise<boolean>, cause: string): Promise<void> => {
    do await sleep(REAL_POLL_MS, undefined, { signal });
    while (await isThere());
    lose(cause);
  };
  const lineOver = (bus: ClosingBus, speed: Speed, watching?: Promise<void>): AttachedInstallation => {
    watching?.catch((error) => signal.aborted || failure.abort(error));
    bus.subscribe(newsTopic, (news) => {
      if (news.kind === 'state') wasStopped = news.state === 'stopping' || news.state === 'stopped';
    });
    const close = (): void => {
      failure.abort();
      bus.close();
    };
    return { bus, clock: realClock, client, pollMs: REAL_POLL_MS, failed: failure.signal, speed, close };
  };

  if ('server' in where) {
    const bus = await dial(where.server, where.site, client, signal);
    const probe = new Client(bus, realClock, `${client}-probe`);
    if (!(await isAnswering(probe, REACH_MS, signal))) {
      bus.close();
      throw new InstallationError(`no installation of site ${where.site} answers on that server; check --site`);
    }
    const silent = `the installation has not answered for ${SILENCE_MS / 1000} seconds`;
    return lineOver(
      bus,
      'max',
      watch(() => isAnswering(probe, SILENCE_MS, signal), silent),
    );
  }

  const { out } = where;
  const file = readClusterFile(out);
  const none = `no installation is running in ${out}`;
  if (!file) throw new InstallationError(`${none}; start one with \`gecos up\`, or name its folder with --out`);
  const gone = `the installation in ${out} has died`;
  if ('door' in file) {
    const bus = await connectControlSocket(file.door, () => lose(gone)).catch((error) => {
      throw new InstallationError(`${none}: ${file.door}: ${systemCause(error)}`);
    });
    return lineOver(bus, file.speed);
  }
  // The client's own credentials are for some other server than a private one.
  const own = file.pids?.nats === undefined ? where.credentials : undefined;
  const bus = await dial({ ...own, url: file.nats, token: file.token }, file.site, client, signal);
  return lineOver(
    bus,
    file.speed,
    watch(() => readClusterFile(out)?.launcher === file.launcher, gone),
  );
}

async function connectControlSocket(path: string, onClose: () => void): Promise<ClosingBus> {
  return withShortPath(path, async (shortPath) => {
    const socket = connect(shortPath);
    await once(socket, 'connect');
    return busOnSocket(socket.once('close', onClose));
  });
}

async function dial(address: NatsAddress, site: string, client: string, signal: AbortSignal): Promise<ClosingBus> {
  const access = natsAccess(address);
  const { NatsBus } = await import('@gecos/bus/nats');
  const bus = new NatsBus({ access, site, name: `gecos ${client}`, log: silentLog });
  try {
    await awaitServer(bus, access, { patienceMs: REACH_MS, signal, notice() {} });
    return bus;
  } catch (error) {
    bus.close();
    throw error;
  }
}
