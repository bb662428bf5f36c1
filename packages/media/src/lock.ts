// One writer to a file. Node has no flock, and the lock libraries judge a holder dead by the age of its lock, which
// would stall every restart after a kill. So a lock here names its holder, and is void the moment that process is gone.

import { readFileSync, readlinkSync, rmSync, symlinkSync } from 'node:fs';
import { hostname } from 'node:os';
import { basename, dirname, join } from 'node:path';
import { MediaError } from './folder.ts';
import { errorCode } from './system-error.ts';

/** What tells a process from a later one with the same id: its start time, where /proc gives it. */
function birthOf(pid: number): string | undefined {
  try {
    process.kill(pid, 0);
  } catch (error) {
    if (errorCode(error) !== 'EPERM') return undefined;
  }
  try {
    const stat = readFileSync(`/proc/${pid}/stat`, 'latin1');
    const [state, ...fields] = stat.slice(stat.lastIndexOf(')') + 2).split(' ');
    return state === 'Z' ? undefined : fields[18];
  } catch {
    return 'unknown';
  }
}

let self: string | undefined;

/** The id of the live process that holds the lock. One on another host, or in another container, cannot be seen. */
function liveHolder(lockPath: string): number | undefined {
  let holder: string;
  try {
    holder = readlinkSync(lockPath);
  } catch {
    return undefined;
  }
  const [pid, birth, host] = holder.split(' ');
  return host === hostname() && Number(pid) > 0 && birthOf(Number(pid)) === birth ? Number(pid) : undefined;
}

/** The lock is a symbolic link beside the file, because one is made whole or not at all. */
export function lockPath(path: string, label: string): () => void {
  const lock = join(dirname(path), `.${basename(path)}.lock`);
  self ??= `${process.pid} ${birthOf(process.pid)} ${hostname()}`;
  for (;;) {
    try {
      symlinkSync(self, lock);
      return () => rmSync(lock, { force: true });
    } catch (error) {
      if (errorCode(error) !== 'EEXIST') throw error;
    }
    const holder = liveHolder(lock);
    if (holder !== undefined) throw new MediaError(`${label}: in use by process ${holder}`);
    rmSync(lock, { force: true });
  }
}
