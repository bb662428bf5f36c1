// A client's end of the door.

import { once } from 'node:events';
import { connect } from 'node:net';
import { type Bus, LocalBus, realClock } from '@gecos/bus';
import { byShortPath, receive, send, validated } from '@gecos/installation/node';
import type { Topic } from '@gecos/protocol';
import * as z from 'zod';

export interface ClosingBus extends Bus {
  close(): void;
}

export async function enterDoor(door: string, onClose: () => void): Promise<ClosingBus> {
  const socket = await byShortPath(door, async (path) => {
    const connecting = connect(path);
    await once(connecting, 'connect');
    return connecting;
  });
  const arrivals = new LocalBus(realClock);
  const anyText = z.string();
  const bodies = (subject: string): Topic<string> => ({ subject, schema: anyText });
  receive(socket, (subject, body) => arrivals.publish(bodies(subject), body));
  // After the last arrivals have been delivered.
  socket.once('close', () => realClock.soon(onClose));
  return {
    publish: (topic, message) => send(socket, topic, message),
    subscribe: (topic, hear) =>
      arrivals.subscribe(bodies(topic.subject), (body) => {
        const message = validated(topic, body);
        if (message !== undefined) hear(message);
      }),
    close: () => void socket.destroy(),
  };
}
