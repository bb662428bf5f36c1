// When a fault strikes. Devices and the director of faults decide it alike, from counts and a seed.

import type { FaultTiming } from './messages/faults.ts';

/** A number from 0 up to 1 that depends on the keys alone, so that a restart draws the same one. */
export function chance(...keys: number[]): number {
  let state = 0x9e3779b9;
  for (const key of keys) {
    state = Math.imul(state ^ key ^ (state >>> 16), 0x21f0aaad);
    state = Math.imul(state ^ (state >>> 15), 0x735a2d97);
    state ^= state >>> 15;
  }
  return (state >>> 0) / 2 ** 32;
}

/** What decides a fault's draws: the plan's seed, and the fault's place in it. */
export type Dice = readonly [seed: number, index: number];

export function strikesAllowed({ rate, times }: FaultTiming): number {
  return times ?? (rate === undefined ? 1 : Number.POSITIVE_INFINITY);
}

/** Whether a fault strikes the connect that follows `connects` others, having struck `strikes` times. */
export function isDue(fault: FaultTiming, dice: Dice, connects: number, strikes: number): boolean {
  const { after = 0, rate } = fault;
  if (connects < after || strikes >= strikesAllowed(fault)) return false;
  return rate === undefined || chance(...dice, connects) < rate;
}
