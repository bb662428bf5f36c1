// One writer to a file. Node has no flock, and the lock libraries judge a holder dead by the age of its lock, which
// would stall every restart after a kill. So a lock here names its holder, and is void once that process is known to be
// gone. It is a symbolic link beside the file, because one is made whole or not at all.

import { randomBytes } from 'node:crypto';
import { readlinkSync, rmSync, symlinkSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { InUseError } from '../folder.ts';
import { listenIn } from './liveness-socket.ts';
import {
  holderOf,
  isInThisContainer,
  isThisProcess,
  type LockHolder,
  ownClaim,
  socketName,
  stateOf,
} from './lock-holder.ts';
import { errorCode } from './system-error.ts';

const lockOf = (path: string): string => join(dirname(path), `.${basename(path)}.lock`);

/** Claims that were given up while the disk would not let their locks be removed. */
const abandoned = new Set<string>();

/** Returns undefined if there is no lock. Something else under its name is a claim that nobody holds. */
function claimOn(lock: string): string | undefined {
  try {
    return readlinkSync(lock);
  } catch (error) {
    if (errorCode(error) === 'ENOENT') return undefined;
    if (errorCode(error) === 'EINVAL') return '';
    throw error;
  }
}

function requireDead(holder: LockHolder, lock: string, label: string): void {
  const state = stateOf(holder, dirname(lock));
  if (state === 'dead') return;
  const where = isInThisContainer(holder) ? '' : ` on ${holder.host}`;
  const doubt = state === 'alive' ? '' : `, which cannot be checked from here; if it has ended, remove ${lock}`;
  throw new InUseError(`${label}: in use by process ${holder.pid}${where}${doubt}`);
}

function take(lock: string, claim: string, label: string): void {
  for (;;) {
    try {
      symlinkSync(claim, lock);
      return;
    } catch (error) {
      if (errorCode(error) !== 'EEXIST') throw error;
    }
    const earlier = claimOn(lock);
    if (earlier === undefined) continue;
    const holder = holderOf(earlier);
    if (holder && !abandoned.has(earlier)) requireDead(holder, lock, label);

    // Of two that find the holder dead, the slower must not remove the lock that the faster has made since.
    const turn = `${lock}~`;
    take(turn, claim, label);
    try {
      remove(lock, earlier);
      if (holder?.socket) rmSync(join(dirname(lock), holder.socket), { force: true });
    } finally {
      remove(turn, claim);
    }
  }
}

function remove(lock: string, claim: string): void {
  if (claimOn(lock) === claim) rmSync(lock, { force: true });
}

export function isLockedHere(path: string): boolean {
  const holder = holderOf(claimOn(lockOf(path)) ?? '');
  return holder !== undefined && isThisProcess(holder);
}

export function lockPath(path: string, label: string): () => void {
  const lock = lockOf(path);
  const id = randomBytes(4).toString('hex');
  let closeSocket = listenIn(dirname(path), socketName(id));
  // The id also tells one claim of this process from another, so it stays when there is no socket.
  const claim = ownClaim(dirname(path), closeSocket ? id : `-${id}`);
  try {
    take(lock, claim, label);
  } catch (error) {
    if (!(error instanceof InUseError)) abandoned.add(claim);
    closeSocket?.();
    throw error;
  }
  return () => {
    try {
      remove(lock, claim);
    } catch {
      abandoned.add(claim);
    }
    closeSocket?.();
    closeSocket = undefined;
  };
}
