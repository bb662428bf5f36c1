// How many seeds a campaign runs, and how many at once, unless the user says.

import { availableParallelism } from 'node:os';

export const DEFAULT_SEEDS = { embedded: 100, cluster: 3 };

/** The default and the largest number of worker processes. Each uses about 200 MB. */
export const WORKERS = { usual: 8, most: 64 };
/** With fewer seeds than this, a worker would spend most of its time starting up. */
const LEAST_SEEDS_PER_WORKER = 10;

export function usualSeeds(isSeedGiven: boolean, isCluster: boolean): number {
  return isSeedGiven ? 1 : DEFAULT_SEEDS[isCluster ? 'cluster' : 'embedded'];
}

/** A cluster runs in real time, so its seeds run one at a time and do not compete for the CPU. */
export function workersFor(wanted: number | undefined, seeds: number, isCluster: boolean): number {
  if (isCluster) return 1;
  const usual = Math.min(availableParallelism(), WORKERS.usual, Math.ceil(seeds / LEAST_SEEDS_PER_WORKER));
  return Math.min(wanted ?? usual, seeds);
}
