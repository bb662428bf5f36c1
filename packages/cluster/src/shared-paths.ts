// Rewrites the user's paths so that the launcher's child processes can open them.

import { existsSync, statSync } from 'node:fs';
import { resolve } from 'node:path';
import { type Setup, UsageError } from '@gecos/installation';
import { FILE_SETTINGS, NATS_VARIABLES, type NatsAddress } from '@gecos/installation/node';

const STREAMS = ['/dev/stdin', '/dev/stdout', '/dev/stderr'];

/** Rewrites a path such as /dev/stdin to name this process's descriptor. In a child it would name the child's own. */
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

/**
 * Rewrites the paths of credential files. A pipe is refused and not copied to a file, because someone who pipes a
 * secret wants to keep it off the disk.
 */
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
