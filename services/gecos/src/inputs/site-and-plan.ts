// Reads the files that describe an installation: its site and its fault plan.

import { readPlan } from '@gecos/faults';
import { UsageError } from '@gecos/installation';
import { type FaultPlan, MAX_SEED } from '@gecos/protocol';
import { makeSite, readSite, type Site } from '@gecos/site';
import { parseWhole } from './numbers.ts';
import { readTextFile } from './text-file.ts';

/** Returns the site in a file, or the default site if `path` is undefined. */
export function siteAt(path: string | undefined): Site {
  if (path === undefined) return makeSite();
  return readSite(readTextFile(path, 'a site file; `gecos site` prints one to start from'), path);
}

/** Returns the fault plan in a file, if one is named. A seed from the command line overrides the plan's own. */
export function planAt(path: string | undefined, seedText: string | undefined, site: Site): FaultPlan | undefined {
  const seed = seedText === undefined ? undefined : parseWhole('--seed', seedText, 0, MAX_SEED);
  if (path === undefined && seed !== undefined) throw new UsageError('--seed is for a plan; name one with --faults');
  if (path === undefined) return undefined;
  const plan = readPlan(readTextFile(path, 'a fault plan'), path, site);
  return { ...plan, seed: seed ?? plan.seed };
}
