// The files that describe an installation: its site and its fault plan.

import { readPlan } from '@gecos/faults';
import { UsageError } from '@gecos/installation';
import { readStart, systemCause } from '@gecos/installation/node';
import { decodeText } from '@gecos/media';
import { type FaultPlan, MAX_SEED } from '@gecos/protocol';
import { makeSite, readSite, type Site } from '@gecos/site';
import { parseWhole } from './numbers.ts';
import { checkFile } from './user-file.ts';

/** Far more than a site, a plan, a script or GMAP source needs; it keeps a file named by mistake out of memory. */
export const MAX_DESCRIPTION_BYTES = 4 * 2 ** 20;

export function tooLongFor(what: string, name: string): UsageError {
  return new UsageError(`${name}: longer than ${MAX_DESCRIPTION_BYTES / 2 ** 20} MiB, so not ${what}`);
}

export function readDescription(path: string, what: string): Uint8Array {
  const stats = checkFile(path);
  if (!(stats.isFile() || stats.isFIFO())) throw new UsageError(`${path}: not ${what}`);
  let bytes: Uint8Array;
  try {
    bytes = readStart(path, MAX_DESCRIPTION_BYTES + 1);
  } catch (error) {
    throw new UsageError(`${path}: ${systemCause(error)}`);
  }
  if (bytes.length > MAX_DESCRIPTION_BYTES) throw tooLongFor(what, path);
  return bytes;
}

/** The site in a file, or the default. */
export function siteAt(path: string | undefined): Site {
  if (path === undefined) return makeSite();
  return readSite(decodeText(readDescription(path, 'a site file; `gecos site` prints one to start from')), path);
}

/** A seed from the command line goes before the plan's own. */
export function planAt(path: string | undefined, seedText: string | undefined, site: Site): FaultPlan | undefined {
  const seed = seedText === undefined ? undefined : parseWhole('--seed', seedText, 0, MAX_SEED);
  if (path === undefined && seed !== undefined) throw new UsageError('--seed is for a plan; name one with --faults');
  if (path === undefined) return undefined;
  const plan = readPlan(readDescription(path, 'a fault plan'), path, site);
  return { ...plan, seed: seed ?? plan.seed };
}
