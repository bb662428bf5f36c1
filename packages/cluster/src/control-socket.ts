// The way into an embedded installation: a Unix socket that takes a client's questions, and gives replies and news.

import { once } from 'node:events';
import { chmodSync } from 'node:fs';
import { createServer, type Socket } from 'node:net';
import { resolve } from 'node:path';
import type { Bus, Cancel } from '@gecos/bus';
import { type Installation, InstallationError, type Setup } from '@gecos/installation';
import { byShortPath, particularsOf, receive, send, systemCause, validated } from '@gecos/installation/node';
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
  type Topic,
} from '@gecos/protocol';
import { ProcessGroup } from './process-group.ts';

type Questions = Map<string, Query<unknown, unknown>>;

/** Closing the result closes the installation too, and so does a failure to open the door. */
export async function withDoor(inner: Installation, setup: Setup): Promise<Installation> {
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
  const questions: Questions = new Map(queries.map((query) => [query.topic.subject, query]));
  const sockets = new Set<Socket>();
  const server = createServer((socket) => {
    sockets.add(socket.once('close', () => sockets.delete(socket)));
    admit(socket, inner.bus, questions);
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
    await byShortPath(door, (path) => once(server.listen(path), 'listening'));
    chmodSync(door, 0o600);
  } catch (error) {
    await close();
    throw new InstallationError(`${door}: ${systemCause(error)}`);
  }
  const failed = AbortSignal.any([inner.failed, group.failed]);
  return { ...inner, failed, announce: (ports) => group.announce({ door, ...particularsOf(setup, ports) }), close };
}

function admit(socket: Socket, bus: Bus, questions: Questions): void {
  const relays = new Map<string, Cancel>();
  const relay = <Message>(topic: Topic<Message>): void => {
    if (relays.has(topic.subject)) return;
    relays.set(
      topic.subject,
      bus.subscribe(topic, (message) => send(socket, topic, message)),
    );
  };
  relay(newsTopic);
  receive(socket, (subject, body) => {
    const query = questions.get(subject);
    const asked = query && validated(query.topic, body);
    if (!query || !asked) return;
    relay(query.replyTopic(asked.client));
    bus.publish(query.topic, asked);
  });
  socket.once('close', () => {
    for (const cancel of relays.values()) cancel();
  });
}
