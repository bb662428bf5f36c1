// One writer to a file. Node has no flock, and the lock libraries judge a holder dead by the age of its lock, which
// would stall every restart after a kill. So a lock here names its holder, and is void the moment that process is gone.
// It is a symbolic link beside the file, because one is made whole or not at all. Its text, the claim, is kept short:
// ext4 gives a link of 60 bytes or more a block of its own, and is then seven times as slow to make and remove it.

import { randomBytes } from 'node:crypto';
import { readFileSync, readlinkSync, rmSync, symlinkSync } from 'node:fs';
import { hostname } from 'node:os';
import { basename, dirname, join } from 'node:path';
import { crc32 } from 'node:zlib';
import { isLit, lightBeacon } from './beacon.ts';
import { InUseError } from './folder.ts';
import { errorCode } from './system-error.ts';

/** The start time is field 22 of /proc/PID/stat, and the state is field 3. */
const START_TIME_AFTER_STATE = 18;

const BEACON_ID = /^[0-9a-f]+$/;
const lockOf = (path: string): string => join(dirname(path), `.${basename(path)}.lock`);
const beaconName = (id: string): string => `.holder-${id}`;

/** Claims that were given up while the disk would not let their locks be removed. */
const abandoned = new Set<string>();

let self: { birth: string | undefined; scope: string } | undefined;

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
    return state === 'Z' ? undefined : fields[START_TIME_AFTER_STATE];
  } catch {
    return 'unknown';
  }
}

/** Where this process's id has a meaning: one container, in one boot of one machine. */
function ownScope(): string {
  try {
    return `${readFileSync('/proc/sys/kernel/random/boot_id', 'latin1')}/${readlinkSync('/proc/self/ns/pid')}`;
  } catch {
    return hostname();
  }
}

/** Nothing if there is no lock. Something else under its name is a claim that nobody holds. */
function claimOn(lock: string): string | undefined {
  try {
    return readlinkSync(lock);
  } catch (error) {
    if (errorCode(error) === 'ENOENT') return undefined;
    if (errorCode(error) === 'EINVAL') return '';
    throw error;
  }
}

/** Who holds a claim, in words, or nothing if that process is gone. */
function liveHolder(claim: string, folder: string): string | undefined {
  const [pid, birth, scope, beacon, host] = claim.split(' ');
  if (abandoned.has(claim) || !(Number(pid) > 0)) return undefined;
  if (scope === self?.scope) return birthOf(Number(pid)) === birth ? `process ${pid}` : undefined;
  return BEACON_ID.test(beacon) && isLit(folder, beaconName(beacon)) ? `process ${pid} on ${host}` : undefined;
}

function take(lock: string, claim: string, label: string): void {
  const folder = dirname(lock);
  for (;;) {
    try {
      symlinkSync(claim, lock);
      return;
    } catch (error) {
      if (errorCode(error) !== 'EEXIST') throw error;
    }
    const earlier = claimOn(lock);
    if (earlier === undefined) continue;
    const holder = liveHolder(earlier, folder);
    if (holder) throw new InUseError(`${label}: in use by ${holder}`);

    // Of two that find the holder dead, the slower must not remove the lock that the faster has made since.
    const turn = `${lock}~`;
    take(turn, claim, label);
    try {
      remove(lock, earlier);
      const beacon = earlier.split(' ')[3];
      if (BEACON_ID.test(beacon)) rmSync(join(folder, beaconName(beacon)), { force: true });
    } finally {
      remove(turn, claim);
    }
  }
}

function remove(lock: string, claim: string): void {
  if (claimOn(lock) === claim) rmSync(lock, { force: true });
}

export function isLockedHere(path: string): boolean {
  return (
    self !== undefined && (claimOn(lockOf(path))?.startsWith(`${process.pid} ${self.birth} ${self.scope} `) ?? false)
  );
}

export function lockPath(path: string, label: string): () => void {
  const lock = lockOf(path);
  const beacon = randomBytes(6).toString('hex');
  self ??= { birth: birthOf(process.pid), scope: crc32(ownScope()).toString(16) };
  const claim = [process.pid, self.birth, self.scope, beacon, hostname()].join(' ');
  let putOut: (() => void) | undefined = lightBeacon(dirname(path), beaconName(beacon));
  try {
    take(lock, claim, label);
  } catch (error) {
    if (!(error instanceof InUseError)) abandoned.add(claim);
    putOut();
    throw error;
  }
  return () => {
    try {
      remove(lock, claim);
    } catch {
      abandoned.add(claim);
    }
    putOut?.();
    putOut = undefined;
  };
}
