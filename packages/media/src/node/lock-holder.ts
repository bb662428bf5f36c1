// Who holds a lock, and whether that process can be shown to be dead. A lock's text, the claim, has these fields:
//
//   pid  start-time  scope  socket  host  boot  machine  disk
//
// A field that starts with `-` is unknown, and so are the last three if they are left out. The claim is kept short: ext4
// gives a link of 60 bytes or more a block of its own, and is then seven times as slow to make and remove it.

import { readFileSync, readlinkSync, statfsSync } from 'node:fs';
import { hostname } from 'node:os';
import { crc32 } from 'node:zlib';
import { probeSocket } from './liveness-socket.ts';
import { errorCode } from './system-error.ts';

/** The start time is field 22 of /proc/PID/stat, and the state is field 3. */
const START_TIME_AFTER_STATE = 18;
const UNKNOWN = '-';
const LOCAL_DISK = 'L';

/** The statfs types that only one kernel can have mounted: ext2-4, XFS, Btrfs, ZFS, F2FS, bcachefs, overlay and tmpfs. */
const LOCAL_TYPES = [0xef53, 0x58465342, 0x9123683e, 0x2fc12fc1, 0xf2f52010, 0xca451a4e, 0x794c7630, 0x01021994];

export interface LockHolder {
  pid: number;
  startTime: string;
  /** Identifies where the pid is valid: one container, in one boot of one machine. */
  scope: string;
  /** The name of its liveness socket, if it has one. */
  socket: string | undefined;
  host: string;
  /** Hashes of the kernel's boot id and of /etc/machine-id. A container seldom has the second. */
  boot: string | undefined;
  machine: string | undefined;
  isOnLocalDisk: boolean;
}

export const socketName = (id: string): string => `.holder-${id}`;

function unlessUnreadable<Value>(read: () => Value): Value | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}

/** Returns a process's start time, which tells it from a later one with the same pid, or undefined if it is gone. */
function startTimeOf(pid: number): string | undefined {
  try {
    process.kill(pid, 0);
  } catch (error) {
    if (errorCode(error) !== 'EPERM') return undefined;
  }
  const stat = unlessUnreadable(() => readFileSync(`/proc/${pid}/stat`, 'latin1'));
  if (!stat) return UNKNOWN;
  const [state, ...fields] = stat.slice(stat.lastIndexOf(')') + 2).split(' ');
  return state === 'Z' ? undefined : fields[START_TIME_AFTER_STATE];
}

const textOf = (path: string): string | undefined => unlessUnreadable(() => readFileSync(path, 'latin1'));

/** Returns an id that changes at each boot of the host, or undefined on a system that has none. */
export const hostBootId = (): string | undefined => textOf('/proc/sys/kernel/random/boot_id');

function describeThisProcess(): Omit<LockHolder, 'socket' | 'isOnLocalDisk'> {
  const hashOf = (text: string | undefined): string | undefined => (text ? crc32(text).toString(36) : undefined);
  const bootId = hostBootId();
  const container = unlessUnreadable(() => readlinkSync('/proc/self/ns/pid'));
  return {
    pid: process.pid,
    startTime: startTimeOf(process.pid) ?? UNKNOWN,
    scope: crc32(bootId && container ? `${bootId}/${container}` : hostname()).toString(16),
    host: hostname(),
    boot: hashOf(bootId),
    machine: hashOf(textOf('/etc/machine-id')),
  };
}

let described: ReturnType<typeof describeThisProcess> | undefined;

function thisProcess(): ReturnType<typeof describeThisProcess> {
  described ??= describeThisProcess();
  return described;
}

function isLocalDisk(folder: string): boolean {
  return process.platform === 'linux' && LOCAL_TYPES.includes(unlessUnreadable(() => statfsSync(folder).type) ?? 0);
}

export function ownClaim(folder: string, socketId: string): string {
  const { pid, startTime, scope, host, boot, machine } = thisProcess();
  const disk = isLocalDisk(folder) ? LOCAL_DISK : undefined;
  return [pid, startTime, scope, socketId, host, boot, machine, disk].map((field) => field ?? UNKNOWN).join(' ');
}

/** Returns undefined if the claim is malformed. */
export function parseClaim(claim: string): LockHolder | undefined {
  const [pid, startTime, scope, id, host, ...rest] = claim.split(' ');
  if (!(Number(pid) > 0) || host === undefined) return undefined;
  const [boot, machine, disk] = rest.map((field) => (field === UNKNOWN ? undefined : field));
  const socket = /^[0-9a-f]+$/.test(id) ? socketName(id) : undefined;
  return { pid: Number(pid), startTime, scope, socket, host, boot, machine, isOnLocalDisk: disk === LOCAL_DISK };
}

export function isThisProcess({ pid, startTime, scope }: LockHolder): boolean {
  return pid === thisProcess().pid && startTime === thisProcess().startTime && scope === thisProcess().scope;
}

export function isInThisContainer(holder: LockHolder): boolean {
  return holder.scope === thisProcess().scope;
}

export function livenessOf(holder: LockHolder, folder: string): 'alive' | 'dead' | 'unknown' {
  if (isInThisContainer(holder)) {
    const startTime = startTimeOf(holder.pid);
    if (startTime === UNKNOWN) return 'alive';
    return startTime === holder.startTime ? 'alive' : 'dead';
  }
  const reply = holder.socket && probeSocket(folder, holder.socket);
  if (reply === 'answered') return 'alive';
  return isGone(holder, folder, reply) ? 'dead' : 'unknown';
}

/** Returns whether a holder outside this container, whose socket has not answered, is certainly dead. */
function isGone(holder: LockHolder, folder: string, reply: string | undefined): boolean {
  const { host, boot, machine } = thisProcess();
  // If the holder's boot id is unknown, it needs our host name, or a socket on a local disk that refuses connections.
  if (!holder.boot) return holder.host === host ? reply !== undefined : reply === 'refused' && isLocalDisk(folder);
  if (holder.boot === boot) return reply !== undefined;
  // The holder ran under another kernel. If that was on this machine, the machine has rebooted since.
  if (holder.machine && machine && holder.machine !== machine) return false;
  const isSameMachine = machine !== undefined && holder.machine === machine && holder.host === host;
  return isSameMachine || (holder.isOnLocalDisk && isLocalDisk(folder));
}
