// Sets up the device that a script's heading names, for both `gecos device` and the library.

import { isAbsolute, join } from 'node:path';
import {
  embeddedHarness,
  type Harness,
  type Heading,
  type NatsHarnessOptions,
  natsHarness,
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
  out?: string;
  /** If this is set, the device runs in another process and is reached through this server. */
  server?: NatsAddress;
}

export interface DeviceTest {
  harness: Harness;
  driver: UnitDriver;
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

async function harnessFor(options: DeviceTestOptions): Promise<Harness> {
  const { site, heading, out, server } = options;
  const mounts = [...headingMounts(options), ...options.mounts];
  if (server) return natsHarness(site, heading.unit, natsAccess(server), options);
  checkMountNames(mounts, site);
  for (const mount of mounts) checkMountedFile(mount, site, out);
  return embeddedHarness(PERIPHERALS[heading.unit.type], site, heading.unit, mounts, out);
}

/** Starts the device or connects to it. The caller must then boot the unit. */
export async function setUpDeviceTest(options: DeviceTestOptions): Promise<DeviceTest> {
  const { unit, attended } = options.heading;
  const harness = await harnessFor(options);
  const driver = new UnitDriver(harness, unit.name);
  const runner = new Runner({ driver, unit, attended, restart: harness.restart });
  const close = (): void => {
    driver.close();
    harness.close();
  };
  return { harness, driver, runner, close };
}
