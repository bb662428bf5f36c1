import { accessSync, constants, existsSync, realpathSync, type Stats, statSync } from 'node:fs';
import { parse } from 'node:path';
import { DEVICES } from '@gecos/devices';
import { type Setup, UsageError } from '@gecos/installation';
import { systemCause } from '@gecos/installation/node';
import { makeFolders } from '@gecos/media/node';

/** Throws if the path cannot be read or, with `writable`, written. It does not open the file, which may be a pipe. */
export function checkFile(path: string, { writable = false } = {}): Stats {
  let stats: Stats;
  try {
    stats = statSync(path);
    accessSync(path, constants.R_OK | (writable ? constants.W_OK : 0));
  } catch (error) {
    throw new UsageError(`${path}: ${systemCause(error)}`);
  }
  if (stats.isDirectory()) throw new UsageError(`${path}: it is a folder, not a file`);
  return stats;
}

/** Refuses an empty --out, as from an unset shell variable, which would otherwise mean the current folder. */
export function checkOut(out: string | undefined): void {
  if (out === '') throw new UsageError('--out needs the name of a folder');
}

/** Creates the folder now, so that a bad path is reported at once and not at the first failing seed, minutes later. */
export function makeOutFolder(out: string): void {
  try {
    makeFolders(out);
  } catch (error) {
    throw new UsageError(`--out ${out}: ${systemCause(error)}; name a folder that can be written`);
  }
}

/** Returns true if a unit prints or punches to the file of this name in the installation's folder. */
export function isPaperName(file: string, { units }: Setup['site']): boolean {
  return units.some(({ name, type }) => DEVICES[type].outputExtension && file === name + DEVICES[type].outputExtension);
}

/**
 * Refuses an input that is also a unit's output file. At boot the unit would move it aside, and write new output in its
 * place.
 */
export function checkNotOutput(path: string, { site, out }: Pick<Setup, 'site' | 'out'>): void {
  if (!existsSync(out) || !statSync(path).isFile()) return;
  const { dir, base } = parse(realpathSync(path));
  if (dir === realpathSync(out) && isPaperName(base, site)) {
    throw new UsageError(`${path}: this run would move the file aside; use a copy, or another folder with --out`);
  }
}
