// Starts our own service in this process, as the model for random sequences. Its messages pass as bytes, as on NATS.

import { type Bus, realClock, silentLog } from '@gecos/bus';
import type { StartService } from '@gecos/installation';
import { openOutFolder } from '@gecos/installation/node';
import { decodeMessage, encodeMessage, MessageError } from '@gecos/protocol';
import type { Site } from '@gecos/site';
import type { Launcher } from './launcher.ts';

export function serviceLauncher(start: StartService, site: Site): Launcher {
  return async (out, events) => {
    const receivers = new Map<string, (payload: Uint8Array) => void>();
    const bus: Bus = {
      publish({ subject }, message) {
        const payload = encodeMessage(message as object);
        queueMicrotask(() => events.onMessage(subject, payload));
      },
      subscribe({ subject, schema }, receive) {
        receivers.set(subject, (payload) => {
          try {
            receive(decodeMessage(payload, schema));
          } catch (error) {
            if (!(error instanceof MessageError)) throw error;
          }
        });
        return () => receivers.delete(subject);
      },
    };
    const setup = { site, out, mounts: [], speed: 'max', fsync: false } as const;
    const service = start({ site, bus, clock: realClock, log: silentLog }, setup, openOutFolder(setup));
    events.onReady();
    return {
      unheard: [],
      lastLines: [],
      send: (subject, payload) => receivers.get(subject)?.(payload),
      // The service does all of its work within `send`, so it is never found in the middle of any.
      pause: async () => {},
      resume() {},
      kill: async () => service.stop(),
    };
  };
}
