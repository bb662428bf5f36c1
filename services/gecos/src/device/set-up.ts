// From a script's heading to a bench with its device, for the command and for the library.

import { isAbsolute, join } from 'node:path';
import { Bench, type Caller, embeddedStand, type Heading, natsStand, Runner, type Stand } from '@gecos/device-test';
import { plainMount, UsageError } from '@gecos/installation';
import { type NatsAddress, natsAccess } from '@gecos/installation/node';
import type { Mount } from '@gecos/media';
import type { Site } from '@gecos/site';
import { checkMountedFile, checkMountNames } from '../inputs/mounts.ts';
import { checkFile } from '../inputs/user-file.ts';
import { PERIPHERALS } from '../services/peripherals.ts';

export interface DeviceTestOptions extends Caller {
  site: Site;
  heading: Heading & { name: string };
  /** The folder that the heading's file is named from. */
  base: string;
  mounts: readonly Mount[];
  out?: string;
  /** With a server, the device is in another process. */
  server?: NatsAddress;
}

export interface DeviceTest {
  stand: Stand;
  bench: Bench;
  runner: Runner;
  close(): void;
}

function headingMounts({ heading: { name, unit, file }, base, server, notice }: DeviceTestOptions): Mount[] {
  if (!file) return [];
  const path = isAbsolute(file.path) ? file.path : join(base, file.path);
  if (server) {
    notice(`the script needs its service to have been started with --mount ${unit.name}=${path}`);
    return [];
  }
  try {
    if (!checkFile(path).isFile()) throw new UsageError(`${path}: only a plain file can be mounted`);
  } catch (error) {
    throw error instanceof UsageError ? new UsageError(`${name}:${file.line}: ${error.message}`) : error;
  }
  return [plainMount(unit.name, path)];
}

async function standFor(arrangement: DeviceTestOptions): Promise<Stand> {
  const { site, heading, out, server } = arrangement;
  const mounts = [...headingMounts(arrangement), ...arrangement.mounts];
  if (server) return natsStand(site, heading.unit, natsAccess(server), arrangement);
  checkMountNames(mounts, site);
  for (const mount of mounts) checkMountedFile(mount, site, out);
  return embeddedStand(PERIPHERALS[heading.unit.type], site, heading.unit, mounts, out);
}

/** The unit is not yet booted. */
export async function setUpDeviceTest(arrangement: DeviceTestOptions): Promise<DeviceTest> {
  const { unit, attended } = arrangement.heading;
  const stand = await standFor(arrangement);
  const bench = new Bench(stand, unit.name);
  const runner = new Runner({ bench, unit, attended, restart: stand.restart });
  const close = (): void => {
    bench.close();
    stand.close();
  };
  return { stand, bench, runner, close };
}
