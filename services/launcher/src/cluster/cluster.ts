// One process a service, over NATS.

import { randomBytes } from 'node:crypto';
import { join } from 'node:path';
import { Client, installationQuery, NoAnswerError, realClock } from '@gecos/bus';
import { NatsBus } from '@gecos/bus/nats';
import { siteText } from '@gecos/site';
import type { RunOutput } from '../client/follower.ts';
import { InstallationError } from '../errors.ts';
import { replaceFile } from '../files.ts';
import { type NatsAddress, natsAccess } from '../inputs/nats-address.ts';
import { type Installation, REAL_POLL_MS, type Setup } from '../installation.ts';
import { jsonLog } from '../json-log.ts';
import { servicesOf } from '../services.ts';
import { unlessAborted } from '../signals.ts';
import { privateServer } from './nats-server.ts';
import { ProcessGroup } from './process-group.ts';
import { serviceProgram } from './service-program.ts';

/** A server that is starting at the same moment makes it; a wrong address does not keep anyone long. */
const CONNECT_MS = 10_000;
const SILENT_CONNECT_MS = 1000;
const START_MS = 120_000;

/** How long to listen for a rival on a server that is shared. */
const RIVAL_MS = 350;

export interface ClusterPlan {
  setup: Setup;
  /** A server to use, or the path of a nats-server to start. */
  nats: NatsAddress | string;
  /** How to run gecos itself. */
  command: readonly string[];
  output: Pick<RunOutput, 'error' | 'notice'>;
}

export async function startCluster(plan: ClusterPlan, interrupt: AbortSignal): Promise<Installation> {
  const { setup, nats, command, output } = plan;
  const group = new ProcessGroup(setup.out, (notice) => output.notice(notice));
  const signal = AbortSignal.any([interrupt, group.failed]);
  const tooLong = (): string => `the cluster did not start in ${START_MS / 1000} seconds; see services.log`;
  const client = `run-${randomBytes(6).toString('hex')}`;
  let bus: NatsBus | undefined;
  const close = (): Promise<void> => {
    bus?.close();
    return group.stop();
  };

  try {
    const address = typeof nats === 'string' ? await within(startServer(nats, group), START_MS, tooLong, signal) : nats;
    const log = jsonLog('launcher', { write: (line) => group.log(line) });
    const access = natsAccess(address);
    bus = new NatsBus({ access, site: setup.site.name, name: `gecos ${client}`, log });
    await awaitServer(bus, access.servers.join(', '), output, signal);
    if (typeof nats !== 'string') await refuseRival(new Client(bus, realClock, `${client}-probe`), setup, signal);

    // The user's own file may be a pipe, or be edited before a service is started again.
    const siteFile = join(group.scratchFolder, 'site.yaml');
    replaceFile(siteFile, siteText(setup.site));
    const reportError = (message: string): void => output.error(message);
    const programs = servicesOf(setup.site).map((name) =>
      serviceProgram(name, { command, setup, siteFile, address, reportError }),
    );
    await within(group.start(programs), START_MS, tooLong, signal);
    group.announce(address);
    return { bus, clock: realClock, client, pollMs: REAL_POLL_MS, failed: group.failed, drive: (work) => work, close };
  } catch (error) {
    await close();
    throw error;
  }
}

async function startServer(binary: string, group: ProcessGroup): Promise<NatsAddress> {
  const server = privateServer(binary, group.scratchFolder);
  await group.start([server]);
  return server.address();
}

async function awaitServer(
  bus: NatsBus,
  where: string,
  output: ClusterPlan['output'],
  signal: AbortSignal,
): Promise<void> {
  const trouble = (): string => `NATS at ${where}: ${bus.obstacle ?? 'no answer'}`;
  const timer = setTimeout(() => output.notice(`waiting for ${trouble()}`), SILENT_CONNECT_MS);
  try {
    await within(bus.connected, CONNECT_MS, () => `cannot reach ${trouble()}`, signal);
  } finally {
    clearTimeout(timer);
  }
}

/** Two installations of one name would carry out each other's connects. */
async function refuseRival(client: Client, { site }: Setup, signal: AbortSignal): Promise<void> {
  try {
    await client.ask(installationQuery, {}, { patienceMs: RIVAL_MS, signal });
  } catch (error) {
    if (error instanceof NoAnswerError) return;
    throw error;
  }
  throw new InstallationError(`site ${site.name} is already running on this server; give yours another name in --site`);
}

async function within<Result>(
  promise: Promise<Result>,
  ms: number,
  complaint: () => string,
  signal: AbortSignal,
): Promise<Result> {
  let timer: NodeJS.Timeout | undefined;
  const late = new Promise<never>((_resolve, reject) => {
    timer = setTimeout(() => reject(new InstallationError(complaint())), ms);
  });
  try {
    return await unlessAborted(Promise.race([promise, late]), signal);
  } finally {
    clearTimeout(timer);
  }
}
