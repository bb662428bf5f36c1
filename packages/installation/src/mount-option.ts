// Parses and formats the value of --mount: NAME=FILE[,ring][,7track][,cut]

import type { Mount } from '@gecos/media';
import { UsageError } from './errors.ts';

export const MOUNT_FLAGS = { ring: 'ring', '7track': 'sevenTrack', cut: 'cut' } as const;
export type MountFlag = keyof typeof MOUNT_FLAGS;

const isFlag = (word: string): word is MountFlag => Object.hasOwn(MOUNT_FLAGS, word);
export const mountFlags = (mount: Mount): MountFlag[] =>
  Object.keys(MOUNT_FLAGS)
    .filter(isFlag)
    .filter((flag) => mount[MOUNT_FLAGS[flag]]);

/** Returns a mount with no flags set. */
export function plainMount(name: string, path: string): Mount {
  return { name, path, ring: false, sevenTrack: false, cut: false };
}

/** Flags are parsed from the end of the text, so a file name may contain commas and equals signs. */
export function parseMount(text: string): Mount {
  const [name, ...rest] = text.split('=');
  const parts = rest.join('=').split(',');
  const mount = plainMount(name.toUpperCase(), '');
  for (let last = parts[parts.length - 1]; parts.length > 1 && isFlag(last); last = parts[parts.length - 1]) {
    mount[MOUNT_FLAGS[last]] = true;
    parts.pop();
  }
  mount.path = parts.join(',');
  if (!name || !mount.path) throw new UsageError(`--mount ${text}: write NAME=FILE, such as CR2=data.txt`);
  return mount;
}

export function mountText(mount: Mount): string {
  return [`${mount.name}=${mount.path}`, ...mountFlags(mount)].join(',');
}
