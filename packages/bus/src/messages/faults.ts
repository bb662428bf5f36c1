import { z } from 'zod';
import { natural } from './fields.ts';

export const DEVICE_FAULT_KINDS = [
  'parity',
  'attention',
  'busy',
  'power-off',
  'end-of-tape',
  'lost-interrupt',
  'inoperative',
  'operator-error',
  'operator-distracted',
  'bad-icm',
] as const;

export type DeviceFaultKind = (typeof DEVICE_FAULT_KINDS)[number];

/** When a fault strikes. */
export const faultTiming = z.object({
  /** Connects that the target receives before the first strike. */
  after: natural.optional(),
  /** Strikes in all: 1 unless given, or without end when there is a rate. */
  times: z.int().min(1).optional(),
  /** The chance for each connect. */
  rate: z.number().min(0).max(1).optional(),
});

/** A fault of a plan. Its target is a unit, or a service for any of its units. */
export type Fault<Kind extends string = string> = z.output<typeof faultTiming> & { target: string; kind: Kind };

export interface FaultPlan {
  seed: number;
  faults: readonly Fault[];
}

export const NO_FAULTS: FaultPlan = { seed: 0, faults: [] };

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

/** Whether fault `index` strikes the connect that follows `connects` others, having struck `strikes` times. */
export function isDue(plan: FaultPlan, index: number, connects: number, strikes: number): boolean {
  const { after = 0, rate, times = rate === undefined ? 1 : Number.POSITIVE_INFINITY } = plan.faults[index];
  return connects >= after && strikes < times && (rate === undefined || chance(plan.seed, index, connects) < rate);
}
