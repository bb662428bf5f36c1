// The way into an embedded installation: a Unix socket that takes a client's questions, and gives replies and news.

import { once } from 'node:events';
import { chmodSync } from 'node:fs';
import { createServer, type Socket } from 'node:net';
import { resolve } from 'node:path';
import { bridge } from '@gecos/bus';
import { InstallationError, type RunningInstallation, type Setup } from '@gecos/installation';
import { busOnSocket, describeInstallation, systemCause, withShortPath } from '@gecos/installation/node';
import {
  deckQuery,
  faultLogQuery,
  injectQuery,
  installationQuery,
  keyboardQuery,
  newsTopic,
  paperQuery,
  type Query,
  stackQuery,
  stopQuery,
} from '@gecos/protocol';
import { ProcessGroup } from './process-group.ts';

/** Closing the result closes the installation too, and so does a failure to open the door. */
export async function withControlSocket(inner: RunningInstallation, setup: Setup): Promise<RunningInstallation> {
  const { site, out } = setup;
  const ofUnits = site.units.flatMap(({ name }) => [stackQuery(name), paperQuery(name), keyboardQuery(name)]);
  const queries: Query<unknown, unknown>[] = [
    installationQuery,
    deckQuery,
    stopQuery,
    injectQuery,
    faultLogQuery,
    ...ofUnits,
  ];
  const sockets = new Set<Socket>();
  const server = createServer((socket) => {
    sockets.add(socket.once('close', () => sockets.delete(socket)));
    socket.once('close', bridge(inner.bus, busOnSocket(socket), { queries, topics: [newsTopic] }));
  });
  let group: ProcessGroup;
  try {
    // It has no process to start, but it removes the files if this one is killed.
    group = new ProcessGroup(out, () => {});
  } catch (error) {
    await inner.close();
    throw error;
  }
  // Closing removes the socket by its path, which in a folder that has been made anew must not be another's.
  const door = resolve(group.scratchFolder, `door-${process.pid}`);
  const close = async (): Promise<void> => {
    server.close();
    for (const socket of sockets) socket.destroySoon();
    await inner.close();
    await group.stop();
  };

  try {
    await withShortPath(door, (path) => once(server.listen(path), 'listening'));
    chmodSync(door, 0o600);
  } catch (error) {
    await close();
    throw new InstallationError(`${door}: ${systemCause(error)}`);
  }
  const failed = AbortSignal.any([inner.failed, group.failed]);
  return {
    ...inner,
    failed,
    announce: (ports) => group.announce({ door, ...describeInstallation(setup, ports) }),
    close,
  };
}
