// Checks each --mount against the site and the file system.

import { existsSync, statSync } from 'node:fs';
import { dirname } from 'node:path';
import { DEVICES, MAGNETIC_TAPE } from '@gecos/devices';
import { MOUNT_FLAGS, type MountFlag, mountFlags, mountText, type Setup, UsageError } from '@gecos/installation';
import type { Mount } from '@gecos/media';
import { reelSerial } from '@gecos/protocol';
import { type Site, unitsOf } from '@gecos/site';
import { checkFile, checkNotOutput } from './user-file.ts';

const REEL_FLAGS = MAGNETIC_TAPE.mountFlags;

function refuse(mount: Mount, cause: string): never {
  throw new UsageError(`--mount ${mountText(mount)}: ${cause}`);
}

function allowedFlags(mount: Mount, site: Site): readonly MountFlag[] {
  const unit = site.units.find((it) => it.name === mount.name);
  const takers = site.units.filter((it) => DEVICES[it.type].mountFlags).map((it) => it.name);
  const choices = `name one of ${takers.join(', ')}, or a reel's serial, such as 00101`;
  if (unit) return DEVICES[unit.type].mountFlags ?? refuse(mount, `a ${unit.type} takes no file; ${choices}`);
  // A mistyped unit such as CR3 is also a valid reel serial, and the mistake would show only as a job that finds no
  // cards.
  const stem = (name: string): string | undefined => name.match(/^([A-Z]+)\d$/)?.[1];
  const isLikeUnit = stem(mount.name) && site.units.some((it) => stem(it.name) === stem(mount.name));
  if (isLikeUnit || !reelSerial.safeParse(mount.name).success)
    refuse(mount, `there is no unit ${mount.name}; ${choices}`);
  return REEL_FLAGS;
}

/** Makes the checks that do not touch the files, and so work on any host. */
export function checkMountNames(mounts: readonly Mount[], site: Site): void {
  for (const [index, mount] of mounts.entries()) {
    const allowed = allowedFlags(mount, site);
    const stray = mountFlags(mount).find((flag) => !allowed.includes(flag));
    const choices = allowed.map((flag) => `,${flag}`).join(' and ') || 'no flag';
    if (stray) refuse(mount, `,${stray} means nothing here; ${mount.name} takes ${choices}`);
    // Only reels must be unique. A reader can be given several decks or paper tapes, and reads them in order.
    const isRepeat = allowed === REEL_FLAGS && mounts.findIndex((it) => it.name === mount.name) < index;
    if (isRepeat) refuse(mount, `${mount.name} is mounted twice`);
  }
}

/**
 * Checks that the file can be mounted. If `out` is undefined, the media go in a new folder, so the file cannot clash
 * with an output.
 */
export function checkMountedFile(mount: Mount, site: Site, out: string | undefined): void {
  if (!existsSync(mount.path)) {
    const [, file, word] = mount.path.match(/^(.+),([^,]*)$/) ?? [];
    if (file && existsSync(file)) refuse(mount, `,${word} is not one of ,${Object.keys(MOUNT_FLAGS).join(' ,')}`);
    // A missing file with a write ring is a blank reel. The first write creates the file.
    const folder = dirname(mount.path);
    if (mount.ring && existsSync(folder) && statSync(folder).isDirectory()) return;
  }
  // A device must be able to seek back to its last commit, which a pipe does not allow.
  if (!checkFile(mount.path, { writable: mount.ring }).isFile()) refuse(mount, 'only a plain file can be mounted');
  if (out !== undefined) checkNotOutput(mount.path, { site, out });
}

/** Makes every check, for a command that starts the whole installation on this host. */
export function checkMounts(setup: Pick<Setup, 'site' | 'mounts'> & { out?: string }): void {
  checkMountNames(setup.mounts, setup.site);
  const [systemReader] = unitsOf(setup.site, 'card-reader');
  for (const mount of setup.mounts) {
    // No client would follow the jobs of a deck that was mounted on the system's reader.
    if (mount.name === systemReader.name) refuse(mount, `${mount.name} reads jobs; give the deck as an argument`);
    checkMountedFile(mount, setup.site, setup.out);
  }
}
