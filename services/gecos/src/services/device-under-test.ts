// Sets up the device that a script's heading names, for both `gecos device` and the library.

import { isAbsolute, join } from 'node:path';
import {
  commandHarness,
  embeddedHarness,
  type Harness,
  type Heading,
  type NatsHarnessOptions,
  natsHarness,
  natsObstacles,
  type Obstacles,
  Runner,
  UnitDriver,
} from '@gecos/device-test';
import { plainMount, UsageError } from '@gecos/installation';
import { type NatsAddress, natsAccess } from '@gecos/installation/node';
import type { Mount } from '@gecos/media';
import type { Site } from '@gecos/site';
import { checkMountedFile, checkMountNames } from '../inputs/mounts.ts';
import { checkFile } from '../inputs/user-file.ts';
import { PERIPHERALS } from './peripherals.ts';

export interface DeviceTestOptions extends NatsHarnessOptions {
  site: Site;
  heading: Heading & { name: string };
  /** The folder that a relative path in the heading is resolved against. */
  base: string;
  mounts: readonly Mount[];
  /** If this is set, the device runs in another process and is reached through this server. */
  server?: NatsAddress;
  /** If this is set, the device is this shell command. */
  command?: string;
}

export interface DeviceTest {
  harness: Harness;
  driver: UnitDriver;
  runner: Runner;
  close(): Promise<void>;
}

export function obstaclesOf({ server, out }: Pick<DeviceTestOptions, 'server' | 'out'>): Obstacles {
  return server ? natsObstacles(out) : {};
}

function headingMounts({ heading: { name, unit, file }, base, server, command, notice }: DeviceTestOptions): Mount[] {
  if (!file) return [];
  const path = isAbsolute(file.path) ? file.path : join(base, file.path);
  if (server) {
    notice(`the script needs its service to have been started with --mount ${unit.name}=${path}`);
    return [];
  }
  if (command !== undefined) {
    notice(`the script needs the command to put ${path} on ${unit.name}`);
    return [];
  }
  try {
    if (!checkFile(path).isFile()) throw new UsageError(`${path}: only a plain file can be mounted`);
  } catch (error) {
    throw error instanceof UsageError
      ? new UsageError(`${name}:${file.line}: ${error.message}`, { file: name, line: file.line })
      : error;
  }
  return [plainMount(unit.name, path)];
}

async function harnessFor(options: DeviceTestOptions, mounts: readonly Mount[]): Promise<Harness> {
  const { site, heading, out, server, command } = options;
  if (command !== undefined) return commandHarness(site, heading.unit, { ...options, command });
  if (server) return natsHarness(site, heading.unit, natsAccess(server), options);
  checkMountNames(mounts, site);
  for (const mount of mounts) checkMountedFile(mount, site, out);
  return embeddedHarness(PERIPHERALS[heading.unit.type], site, heading.unit, mounts, out);
}

/** Starts the device or connects to it. The caller must then boot the unit. */
export async function setUpDeviceTest(options: DeviceTestOptions): Promise<DeviceTest> {
  const { unit, attended } = options.heading;
  const mounts = [...headingMounts(options), ...options.mounts];
  const harness = await harnessFor(options, mounts);
  const driver = new UnitDriver(harness, unit.name);
  harness.failed?.addEventListener('abort', () => driver.close(harness.failed?.reason));
  const runner = new Runner({ driver, unit, attended, harness, mounts, obstacles: obstaclesOf(options) });
  const close = async (): Promise<void> => {
    driver.close();
    await harness.close();
  };
  return { harness, driver, runner, close };
}
