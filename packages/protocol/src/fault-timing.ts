// Decides when a fault strikes, from a count of connects and a seed. Devices and the fault director share this code.

import type { FaultTiming } from './messages/faults.ts';

/** Returns a pseudo-random number in [0, 1) that depends only on the keys, so a restarted process gets the same one. */
export function chance(...keys: number[]): number {
  let state = 0x9e3779b9;
  for (const key of keys) {
    state = Math.imul(state ^ key ^ (state >>> 16), 0x21f0aaad);
    state = Math.imul(state ^ (state >>> 15), 0x735a2d97);
    state ^= state >>> 15;
  }
  return (state >>> 0) / 2 ** 32;
}

/** The seed of one fault's random numbers: the plan's seed, and the fault's index in the plan. */
export type FaultSeed = readonly [seed: number, index: number];

export function strikesAllowed({ rate, times }: FaultTiming): number {
  return times ?? (rate === undefined ? 1 : Number.POSITIVE_INFINITY);
}

/** Returns whether a fault strikes the next connect, given how many connects and strikes there have been. */
export function isDue(fault: FaultTiming, seed: FaultSeed, connects: number, strikes: number): boolean {
  const { after = 0, rate } = fault;
  if (connects < after || strikes >= strikesAllowed(fault)) return false;
  return rate === undefined || chance(...seed, connects) < rate;
}
