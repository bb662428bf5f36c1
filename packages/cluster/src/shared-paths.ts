// The user's paths as a service of the launcher's own can open them.

import { existsSync, statSync } from 'node:fs';
import { resolve } from 'node:path';
import { type Setup, UsageError } from '@gecos/installation';
import { FILE_SETTINGS, NATS_VARIABLES, type NatsAddress } from '@gecos/installation/node';

const STREAMS = ['/dev/stdin', '/dev/stdout', '/dev/stderr'];

/** In a service, a path such as /dev/stdin would name that process's own descriptor, and not ours. */
function shared(path: string): string {
  const whole = resolve(path);
  const descriptor = Number(whole.match(/^\/(?:dev|proc\/self)\/fd\/(\d+)$/)?.[1] ?? STREAMS.indexOf(whole));
  if (descriptor < 0) return path;
  const ours = `/proc/${process.pid}/fd/${descriptor}`;
  if (existsSync(ours)) return ours;
  throw new UsageError(`${path}: the processes of a cluster cannot open it; give the name of a file`);
}

export function withSharedPaths(setup: Setup): Setup {
  const mounts = setup.mounts.map((mount) => ({ ...mount, path: shared(mount.path) }));
  return { ...setup, mounts, trace: setup.trace && shared(setup.trace) };
}

/** A pipe is not copied to a file, as a site's is: whoever pipes a secret means to keep it off the disk. */
export function withSharedSecrets(address: NatsAddress): NatsAddress {
  const paths = FILE_SETTINGS.flatMap((setting) => {
    const path = address[setting];
    if (path === undefined || !existsSync(path)) return [];
    if (!statSync(path).isFIFO()) return [[setting, shared(path)]];
    throw new UsageError(
      `${path} (${NATS_VARIABLES[setting]}): each service of a cluster reads it, so it cannot be a pipe`,
    );
  });
  return { ...address, ...Object.fromEntries(paths) };
}
