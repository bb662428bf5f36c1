// Runs the device's service in this process, on a simulated bus and clock.

import { rmSync } from 'node:fs';
import { LocalBus, type Service, SimulatedClock, silentLog } from '@gecos/bus';
import { type StartService, startServiceWith, UsageError } from '@gecos/installation';
import { openOutFolder, temporaryFolder } from '@gecos/installation/node';
import { MediaError, type Mount } from '@gecos/media';
import type { Site, Unit } from '@gecos/site';
import type { Harness } from './harness.ts';

/** Without `out`, the media are in a temporary folder, which is deleted when the harness closes. */
export function embeddedHarness(
  start: StartService,
  site: Site,
  unit: Unit,
  mounts: readonly Mount[],
  out?: string,
): Harness {
  const clock = new SimulatedClock();
  const bus = new LocalBus(clock);
  const folder = out ?? temporaryFolder('gecos-device-test-', 'name a folder with --out');
  let service: Service | undefined;
  const stop = (): void => {
    service?.stop();
    service = undefined;
  };
  const restart = (): void => {
    stop();
    const setup = { site, out: folder, mounts, speed: 'max', fsync: false } as const;
    service = startServiceWith(start, unit.type, { site, bus, clock, log: silentLog }, setup, openOutFolder(setup));
  };
  const close = (): void => {
    stop();
    if (out === undefined) rmSync(folder, { recursive: true, force: true });
  };
  try {
    restart();
  } catch (error) {
    close();
    throw error instanceof MediaError ? new UsageError(`${error.message}; name another folder with --out`) : error;
  }
  return { bus, clock, client: 'bench', folder, drive: (work) => clock.run(work), restart, close };
}
