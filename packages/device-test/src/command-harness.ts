// Runs a user's shell command as the device, behind the relay, on a private nats-server.

import { join } from 'node:path';
import { type Log, realClock, silentLog } from '@gecos/bus';
import type { CommandProcess } from '@gecos/cluster';
import { UsageError, unlessAborted } from '@gecos/installation';
import { systemCause } from '@gecos/installation/node';
import { makeFolders } from '@gecos/media/node';
import type { Site, Unit } from '@gecos/site';
import { ExpectationError, SilenceError } from './errors.ts';
import type { Harness } from './harness.ts';

/** An interpreter may take several seconds to start on a busy machine. */
const START_SECONDS = 20;

export interface CommandHarnessOptions {
  command: string;
  /** Without it, the media are in a temporary folder, which is deleted when the harness closes. */
  out?: string;
  signal: AbortSignal;
}

function makeFolder(out: string): void {
  try {
    makeFolders(out);
  } catch (error) {
    throw new UsageError(`${out}: ${systemCause(error)}; name another folder with --out`);
  }
}

export async function commandHarness(site: Site, unit: Unit, options: CommandHarnessOptions): Promise<Harness> {
  const { CommandDevice, startPrivateBus } = await import('@gecos/cluster');
  const failure = new AbortController();
  const fail = (Kind: new (message: string) => Error, cause: string): void =>
    failure.abort(new Kind(`the command for ${unit.name} ${cause}`));
  const warn: Log['warn'] = ({ subject, cause }: { subject?: string; cause?: string }) => {
    if (subject && cause) fail(ExpectationError, `sent a bad message on ${subject}: ${cause}`);
  };
  const server = await startPrivateBus(site.name, { ...silentLog, warn }, options.signal);
  const { bus } = server;
  const folder = options.out ?? join(server.folder, 'media');
  let device: Awaited<ReturnType<typeof CommandDevice.open>>;
  try {
    makeFolder(folder);
    device = await CommandDevice.open({ command: options.command, site: site.name, units: [unit.name], bus });
  } catch (error) {
    await server.close();
    throw error;
  }

  let running: CommandProcess | undefined;
  const start = async (): Promise<void> => {
    failure.signal.throwIfAborted();
    const timer = setTimeout(
      () => fail(SilenceError, `did not subscribe to ${device.unheard[0]} within ${START_SECONDS} seconds`),
      1000 * START_SECONDS,
    );
    const ready = new Promise<void>((onReady) => {
      const run = device.start(folder, { onReady, onMisuse: (cause) => fail(ExpectationError, cause) });
      running = run;
      server.watch(run.child.pid);
      void run.ended.then((how) => {
        server.watch(undefined);
        if (running === run) fail(SilenceError, how);
      });
    });
    await unlessAborted(ready, failure.signal).finally(() => clearTimeout(timer));
  };
  return {
    bus,
    clock: realClock,
    client: 'bench',
    folder,
    failed: failure.signal,
    drive: (work) => work,
    start,
    async restart() {
      failure.signal.throwIfAborted();
      const killed = running;
      running = undefined;
      await killed?.kill();
      await start();
    },
    async lastLines() {
      // A command that has failed is of no further use, and its end flushes its output.
      if (failure.signal.aborted) await running?.kill();
      return running?.lastLines ?? [];
    },
    async close() {
      // This keeps a restart that is under way from starting the command again.
      fail(SilenceError, 'was stopped');
      await device.close();
      await server.close();
    },
  };
}
