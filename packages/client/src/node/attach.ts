// Connects to an installation that another process started.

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
import { installationQuery, iocQuery, newsTopic } from '@gecos/protocol';
import { awaitServer, isAnswering } from './probe.ts';

/** How long to wait for the first answer. It is short, because the installation should be running already. */
const CONNECT_MS = 3000;
/**
 * A client that has only a server's address cannot watch the launcher, so it takes this long a silence of both the
 * processor and the IOC to mean that the installation has died. While the IOC answers, the processor may be restarting.
 */
const SILENCE_MS = 10_000;

/** Where to find an installation: either its folder, or a NATS server and a site name. */
export type InstallationAddress = { out: string; credentials?: Credentials } | { server: NatsAddress; site: string };

export interface AttachedInstallation extends InstallationConnection {
  /** The installation's speed, or `max` if that is not known. */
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
  const fail = (cause: string): void => failure.abort(wasStopped ? new StoppedError() : new InstallationError(cause));
  const watch = async (isAlive: () => boolean | Promise<boolean>, cause: string): Promise<void> => {
    do await sleep(REAL_POLL_MS, undefined, { signal });
    while (await isAlive());
    fail(cause);
  };
  const connectionOver = (bus: ClosingBus, speed: Speed, watching?: Promise<void>): AttachedInstallation => {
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
    const bus = await connectNats(where.server, where.site, client, signal);
    const probe = new Client(bus, realClock, `${client}-probe`);
    const isThere = async (patienceMs: number): Promise<boolean> => {
      const done = new AbortController();
      const asking = AbortSignal.any([signal, done.signal]);
      const queries = wasStopped ? [installationQuery] : [installationQuery, iocQuery];
      return Promise.race(queries.map((query) => isAnswering(probe, patienceMs, asking, query))).finally(() =>
        done.abort(),
      );
    };
    if (!(await isThere(CONNECT_MS))) {
      bus.close();
      throw new InstallationError(`no installation of site ${where.site} answers on that server; check --site`);
    }
    const silent = `the installation has not answered for ${SILENCE_MS / 1000} seconds`;
    return connectionOver(
      bus,
      'max',
      watch(() => isThere(SILENCE_MS), silent),
    );
  }

  const { out } = where;
  const file = readClusterFile(out);
  const none = `no installation is running in ${out}`;
  if (!file) throw new InstallationError(`${none}; start one with \`gecos up\`, or name its folder with --out`);
  const gone = `the installation in ${out} has died`;
  if ('door' in file) {
    const bus = await connectControlSocket(file.door, () => fail(gone)).catch((error) => {
      throw new InstallationError(`${none}: ${file.door}: ${systemCause(error)}`);
    });
    return connectionOver(bus, file.speed);
  }
  // A private server is reached by the token in cluster.json. The user's own credentials are meant for other servers.
  const own = file.pids?.nats === undefined ? where.credentials : undefined;
  const bus = await connectNats({ ...own, url: file.nats, token: file.token }, file.site, client, signal);
  return connectionOver(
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

async function connectNats(
  address: NatsAddress,
  site: string,
  client: string,
  signal: AbortSignal,
): Promise<ClosingBus> {
  const access = natsAccess(address);
  const { NatsBus } = await import('@gecos/bus/nats');
  const bus = new NatsBus({ access, site, name: `gecos ${client}`, log: silentLog });
  try {
    await awaitServer(bus, access, { patienceMs: CONNECT_MS, signal, notice() {} });
    return bus;
  } catch (error) {
    bus.close();
    throw error;
  }
}
