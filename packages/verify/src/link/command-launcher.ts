// Starts a shell command behind the cluster's relay. The relay is the whole server here: nothing else is on the bus, and
// so no message is lost or reordered unless a rule means it to be.

import { setTimeout as sleep } from 'node:timers/promises';
import { CommandDevice, type Reaper, signalGroup } from '@gecos/cluster';
import type { Launcher } from './launcher.ts';

/** A stopped process still finishes the system call that it is in. */
const STOPPING_MS = 3;
const ULIMIT_BLOCK_BYTES = 512;

interface CommandOptions {
  command: string;
  site: string;
  units: readonly string[];
  reaper: Reaper;
}

export function commandLauncher({ reaper, ...options }: CommandOptions): Launcher {
  const pids = new Set<number>();
  return async (folder, events, maxFileBytes) => {
    let send = (_subject: string, _payload: Uint8Array): void => {};
    const device = await CommandDevice.open({
      ...options,
      command: (maxFileBytes ? `ulimit -c 0; ulimit -f ${maxFileBytes / ULIMIT_BLOCK_BYTES}; ` : '') + options.command,
      bus: {
        // Every unit's subscription ends in the same function of the relay, so one is enough.
        subscribeBytes(_subject, deliver) {
          send = deliver;
          return () => {};
        },
        publishBytes: events.onMessage,
      },
    });
    const process = device.start(folder, { onReady: events.onReady, onMisuse: events.onEnd });
    const { child } = process;
    if (child.pid !== undefined) reaper.watch([...pids.add(child.pid)]);
    void process.ended.then((how) => {
      if (child.pid !== undefined && pids.delete(child.pid)) reaper.watch([...pids]);
      events.onEnd(how);
    });
    return {
      get unheard() {
        return device.unheard;
      },
      get lastLines() {
        return process.lastLines;
      },
      send,
      async pause() {
        signalGroup(child, 'SIGSTOP');
        await sleep(STOPPING_MS);
      },
      resume: () => signalGroup(child, 'SIGCONT'),
      async kill() {
        // The relay closes second, since closing it takes time in which the device could go on.
        const killed = process.kill();
        await device.close();
        await killed;
      },
    };
  };
}
