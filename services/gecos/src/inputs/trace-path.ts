// Checks the path given to --trace, so that the trace never overwrites another file.

import { accessSync, closeSync, constants, openSync, readSync, statSync } from 'node:fs';
import { dirname, relative, resolve, sep } from 'node:path';
import { type Setup, UsageError } from '@gecos/installation';
import { systemCause } from '@gecos/installation/node';
import { makeFolders } from '@gecos/media/node';
import { isPaperName } from './user-file.ts';

const OWN_FILES = ['summary.json', 'cluster.json', 'services.log', 'reels', 'devices', 'processor'];

export const startsLikeTrace = (text: string): boolean => /^($|\[\]\n$|\[\n\{"name":)/.test(text);

/** Returns true for a pipe or a device. What has been written to it cannot be read back. */
export const isStream = (path: string): boolean => statSync(path, { throwIfNoEntry: false })?.isFile() === false;

/**
 * Refuses a path that holds anything but a trace, so that the mistake `--trace a.job b.job` does not destroy a deck. It
 * neither creates nor removes the file, because a later argument may still be refused, and in a cluster every service
 * checks the path while the processor is opening it.
 */
export function checkTracePath(path: string): void {
  if (!path || path === '-') throw new UsageError('--trace needs the name of a file, which may be /dev/stdout');
  let start: string;
  try {
    makeFolders(dirname(path));
    const stats = statSync(path, { throwIfNoEntry: false });
    if (!stats) accessSync(dirname(path), constants.W_OK);
    if (!stats?.isFile() && !stats?.isDirectory()) return;
    const fd = openSync(path, 'r+');
    const bytes = Buffer.alloc(16);
    start = bytes.toString('latin1', 0, readSync(fd, bytes, 0, bytes.length, 0));
    closeSync(fd);
  } catch (error) {
    throw new UsageError(`--trace ${path}: ${systemCause(error)}`);
  }
  if (!startsLikeTrace(start)) {
    throw new UsageError(`--trace ${path}: the file holds something other than a trace; name another, or remove it`);
  }
}

/** Refuses a trace path that the run also uses for an output or a mount. None of those files needs to exist yet. */
export function checkTraceNotInUse({
  trace,
  out,
  site,
  mounts,
}: Pick<Setup, 'trace' | 'out' | 'site' | 'mounts'>): void {
  if (trace === undefined) return;
  const [first] = relative(out, trace).split(sep);
  const isOwn = OWN_FILES.includes(first) || isPaperName(first, site);
  if (isOwn || mounts.some(({ path }) => resolve(path) === resolve(trace))) {
    throw new UsageError(`--trace ${trace}: the run has another use for that file; name another`);
  }
}
