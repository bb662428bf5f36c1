// Reads the files that describe an installation: its site and its fault plan.

import { readPlan } from '@gecos/faults';
import { type Setup, UsageError } from '@gecos/installation';
import type { FaultPlan } from '@gecos/protocol';
import { makeSite, readSite, type Site } from '@gecos/site';
import { readTextFile } from './text-file.ts';

/** What the user gave. Whatever is absent was omitted. */
export interface Given {
  site?: Site;
  mounts: Setup['mounts'];
  services?: Setup['services'];
  planFor?(site: Site): FaultPlan;
  seed?: number;
  /** The names of the library's programs. */
  programs?: readonly string[];
}

/** Returns the site in a file, or the default site if `path` is undefined. */
export function siteAt(path: string | undefined): Site {
  if (path === undefined) return makeSite();
  return readSite(readTextFile(path, 'a site file; `gecos site` prints one to start from'), path);
}

export function planAt(path: string, site: Site): FaultPlan {
  return readPlan(readTextFile(path, 'a fault plan'), path, site);
}

/** Returns the default site in place of an omitted one. A seed from the command line overrides the plan's own. */
export function asGiven({
  site = makeSite(),
  mounts,
  planFor,
  seed,
}: Given): Pick<Setup, 'site' | 'mounts' | 'faults'> {
  const plan = planFor?.(site);
  if (!plan && seed !== undefined) throw new UsageError('--seed is for a plan; name one with --faults');
  return { site, mounts, faults: plan && { ...plan, seed: seed ?? plan.seed } };
}
