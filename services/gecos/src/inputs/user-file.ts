import { accessSync, constants, existsSync, realpathSync, type Stats, statSync } from 'node:fs';
import { parse } from 'node:path';
import { type Setup, UsageError } from '@gecos/installation';
import { systemCause } from '@gecos/installation/node';

const PAPER_ENDINGS: Record<string, string> = {
  printer: '.txt',
  'card-punch': '.deck',
  'paper-tape': '.ptp',
  typewriter: '.log',
};

/** Refuses a path that cannot be read, or with `writable` written, without opening it: it may be a pipe. */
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

/** An empty name, as from a shell variable that is not set, would stand for the current folder. */
export function checkOut(out: string | undefined): void {
  if (out === '') throw new UsageError('--out needs the name of a folder');
}

/** Whether a unit prints or punches on the file of this name in the installation's folder. */
export function isPaperName(file: string, { units }: Setup['site']): boolean {
  return units.some(({ name, type }) => type in PAPER_ENDINGS && file === name + PAPER_ENDINGS[type]);
}

/** A unit moves its last run's paper aside at boot, and would then write where the input was. */
export function checkNotOutput(path: string, { site, out }: Pick<Setup, 'site' | 'out'>): void {
  if (!existsSync(out) || !statSync(path).isFile()) return;
  const { dir, base } = parse(realpathSync(path));
  if (dir === realpathSync(out) && isPaperName(base, site)) {
    throw new UsageError(`${path}: this run would move the file aside; use a copy, or another folder with --out`);
  }
}
