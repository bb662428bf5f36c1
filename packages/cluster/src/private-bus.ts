// A private nats-server with a bus on it, for a test of one device.

import { rmSync } from 'node:fs';
import type { Log } from '@gecos/bus';
import { NatsBus } from '@gecos/bus/nats';
import { withTimeout } from '@gecos/installation';
import { natsAccess, temporaryFolder } from '@gecos/installation/node';
import { findNatsServer, privateServer } from './nats-server.ts';
import { ProcessGroup } from './process-group.ts';

const START_MS = 30_000;

export interface PrivateBus {
  bus: NatsBus;
  /** A temporary folder, which `close` removes. */
  folder: string;
  /** Has this process's group stopped too if the caller is killed. It replaces the last one given. */
  watch(pid: number | undefined): void;
  close(): Promise<void>;
}

export async function startPrivateBus(site: string, log: Log, interrupt: AbortSignal): Promise<PrivateBus> {
  const binary = findNatsServer();
  const folder = temporaryFolder('gecos-');
  const group = new ProcessGroup(folder, () => {});
  let bus: NatsBus | undefined;
  const close = async (): Promise<void> => {
    bus?.close();
    await group.stop();
    rmSync(folder, { recursive: true, force: true });
  };
  const inTime = (work: Promise<void>): Promise<void> =>
    withTimeout(work, START_MS, () => 'nats-server did not start', AbortSignal.any([interrupt, group.failed]));
  try {
    const server = privateServer(binary, group.scratchFolder);
    await inTime(group.start([server]));
    bus = new NatsBus({ access: natsAccess(server.address()), site, name: 'gecos device test', log });
    await inTime(bus.connected);
    return { bus, folder, watch: (pid) => group.watchAlso(pid), close };
  } catch (error) {
    await close();
    throw error;
  }
}
