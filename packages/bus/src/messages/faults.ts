import * as z from 'zod';
import { natural, token } from './fields.ts';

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

export const BUS_FAULT_KINDS = ['drop', 'duplicate', 'delay', 'reorder'] as const;

export const MAX_FAULT_SECONDS = 3600;

/** What is to befall one message, and for how long it may be held. */
export const mishap = z.object({
  kind: z.enum(BUS_FAULT_KINDS),
  ms: z
    .number()
    .min(0)
    .max(1000 * MAX_FAULT_SECONDS),
});

export type Mishap = z.output<typeof mishap>;

/** When a fault strikes. */
const faultTiming = z.object({
  /** Connects that the target receives before the first strike. */
  after: natural.optional(),
  /** Strikes in all: 1 unless given, or without end when there is a rate. */
  times: z.int().min(1).optional(),
  /** The chance for each connect. */
  rate: z.number().min(0).max(1).optional(),
});

/** A fault of a plan. Its target is a unit, a service, `nats` or `bus`. */
export const faultFields = z.object({
  target: token,
  kind: token,
  ...faultTiming.shape,
  /** How long each strike lasts, in liveness time. */
  seconds: z.number().min(0).max(MAX_FAULT_SECONDS).optional(),
});

/** A draw takes 32 bits of the seed. */
export const MAX_SEED = 2 ** 32 - 1;
export const faultSeed = natural.max(MAX_SEED);

/** A fault for a unit that is already running. Its `after` counts from then. */
export const armedFault = faultTiming.extend({ target: token, kind: z.enum(DEVICE_FAULT_KINDS), seed: faultSeed });

export type FaultTiming = z.output<typeof faultTiming>;
export type ArmedFault = z.output<typeof armedFault>;

export type Fault = z.output<typeof faultFields>;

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
