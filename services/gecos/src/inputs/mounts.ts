// --mount NAME=FILE[,ring][,7track][,cut]

import { existsSync, statSync } from 'node:fs';
import { dirname } from 'node:path';
import type { DeviceType } from '@gecos/devices';
import { MOUNT_FLAGS, type MountFlag, mountFlags, mountText, type Setup, UsageError } from '@gecos/installation';
import type { Mount } from '@gecos/media';
import { reelSerial } from '@gecos/protocol';
import { type Site, unitsOf } from '@gecos/site';
import { checkFile, checkNotOutput } from './user-file.ts';

const REEL_FLAGS: MountFlag[] = ['ring', '7track'];

/** The types of unit that take a file, and the flags that mean something on each. */
const MOUNTABLE: Partial<Record<DeviceType, MountFlag[]>> = {
  'card-reader': ['cut'],
  'magnetic-tape': REEL_FLAGS,
  'paper-tape': [],
};

function refuse(mount: Mount, cause: string): never {
  throw new UsageError(`--mount ${mountText(mount)}: ${cause}`);
}

function allowedFlags(mount: Mount, site: Site): MountFlag[] {
  const unit = site.units.find((it) => it.name === mount.name);
  const takers = site.units.filter((it) => MOUNTABLE[it.type]).map((it) => it.name);
  const choices = `name one of ${takers.join(', ')}, or a reel's serial, such as 00101`;
  if (unit) return MOUNTABLE[unit.type] ?? refuse(mount, `a ${unit.type} takes no file; ${choices}`);
  // CR3 would pass for a serial, and the mistake would show only as a job that finds no cards.
  const stem = (name: string): string | undefined => name.match(/^([A-Z]+)\d$/)?.[1];
  const isLikeUnit = stem(mount.name) && site.units.some((it) => stem(it.name) === stem(mount.name));
  if (isLikeUnit || !reelSerial.safeParse(mount.name).success)
    refuse(mount, `there is no unit ${mount.name}; ${choices}`);
  return REEL_FLAGS;
}

/** The checks that need no file, and so hold on any host. */
export function checkMountNames(mounts: readonly Mount[], site: Site): void {
  for (const [index, mount] of mounts.entries()) {
    const allowed = allowedFlags(mount, site);
    const stray = mountFlags(mount).find((flag) => !allowed.includes(flag));
    const choices = allowed.map((flag) => `,${flag}`).join(' and ') || 'no flag';
    if (stray) refuse(mount, `,${stray} means nothing here; ${mount.name} takes ${choices}`);
    // A reader takes one deck or paper tape after another.
    const isRepeat = allowed === REEL_FLAGS && mounts.findIndex((it) => it.name === mount.name) < index;
    if (isRepeat) refuse(mount, `${mount.name} is mounted twice`);
  }
}

/** Without `out`, the media go in a new folder, which can hold no input. */
export function checkMountedFile(mount: Mount, site: Site, out: string | undefined): void {
  if (!existsSync(mount.path)) {
    const [, file, word] = mount.path.match(/^(.+),([^,]*)$/) ?? [];
    if (file && existsSync(file)) refuse(mount, `,${word} is not one of ,${Object.keys(MOUNT_FLAGS).join(' ,')}`);
    // With a ring it is a blank reel, and the first write makes the file.
    const folder = dirname(mount.path);
    if (mount.ring && existsSync(folder) && statSync(folder).isDirectory()) return;
  }
  // A device must be able to go back to its last commit, which a pipe does not allow.
  if (!checkFile(mount.path, { writable: mount.ring }).isFile()) refuse(mount, 'only a plain file can be mounted');
  if (out !== undefined) checkNotOutput(mount.path, { site, out });
}

/** The checks of a run, whose files are all on this host. */
export function checkMounts(setup: Setup): void {
  checkMountNames(setup.mounts, setup.site);
  const [systemReader] = unitsOf(setup.site, 'card-reader');
  for (const mount of setup.mounts) {
    // Nobody would be following the jobs of such a deck.
    if (mount.name === systemReader.name) refuse(mount, `${mount.name} reads jobs; give the deck as an argument`);
    checkMountedFile(mount, setup.site, setup.out);
  }
}
