// File locks. Node has no flock, and the lock libraries take a holder for dead when its lock is old, which would stall
// every restart after a kill. So a lock here names its holder, and can be taken over as soon as that process is known
// to be gone. The lock is a symbolic link beside the file, because a link and its text are created atomically.

import { randomBytes } from 'node:crypto';
import { readlinkSync, rmSync, symlinkSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { InUseError } from '../folder.ts';
import { openLivenessSocket } from './liveness-socket.ts';
import {
  isInThisContainer,
  isThisProcess,
  type LockHolder,
  livenessOf,
  ownClaim,
  parseClaim,
  socketName,
} from './lock-holder.ts';
import { errorCode } from './system-error.ts';

const lockOf = (path: string): string => join(dirname(path), `.${basename(path)}.lock`);

/** This process's claims that were released, but whose links could not be removed. They may be taken over. */
const abandoned = new Set<string>();

/** Returns a lock's claim, or undefined if there is no lock. If the path is not a link, the claim is empty. */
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
  const state = livenessOf(holder, dirname(lock));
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
    const existing = claimOn(lock);
    if (existing === undefined) continue;
    const holder = parseClaim(existing);
    if (holder && !abandoned.has(existing)) requireDead(holder, lock, label);

    // If two processes find the holder dead, the slower must not remove the lock that the faster has just taken. So the
    // takeover has a lock of its own.
    const takeoverLock = `${lock}~`;
    take(takeoverLock, claim, label);
    try {
      remove(lock, existing);
      if (holder?.socket) rmSync(join(dirname(lock), holder.socket), { force: true });
    } finally {
      remove(takeoverLock, claim);
    }
  }
}

function remove(lock: string, claim: string): void {
  if (claimOn(lock) === claim) rmSync(lock, { force: true });
}

export function isLockedHere(path: string): boolean {
  const holder = parseClaim(claimOn(lockOf(path)) ?? '');
  return holder !== undefined && isThisProcess(holder);
}

export function lockPath(path: string, label: string): () => void {
  const lock = lockOf(path);
  const id = randomBytes(4).toString('hex');
  let closeSocket = openLivenessSocket(dirname(path), socketName(id));
  // The id also distinguishes this process's claims from each other, so it is included even without a socket.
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
