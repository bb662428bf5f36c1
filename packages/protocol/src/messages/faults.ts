// Faults, as a plan and a message state them.

import { DEVICE_FAULT_KINDS } from '@gecos/devices';
import * as z from 'zod';
import { natural, seconds, token } from '../fields.ts';

export const BUS_FAULT_KINDS = ['drop', 'duplicate', 'delay', 'reorder'] as const;

export const MAX_FAULT_SECONDS = 3600;

/** An unattended run waits this long for a silent unit, which outlasts any one fault. */
export const LONGEST_OUTAGE_MS = 1000 * (MAX_FAULT_SECONDS + 60);

export const faultMs = z
  .number()
  .min(0)
  .max(1000 * MAX_FAULT_SECONDS);

/** A fault that strikes one message. `ms` is the longest that a delay or a reorder holds it. */
export const messageFault = z.object({
  kind: z.enum(BUS_FAULT_KINDS),
  ms: faultMs,
});

export type MessageFault = z.output<typeof messageFault>;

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
  seconds: seconds.max(MAX_FAULT_SECONDS).optional(),
});

/** A draw takes 32 bits of the seed. */
export const MAX_SEED = 2 ** 32 - 1;
export const faultSeed = natural.max(MAX_SEED);

/** A fault for a unit that is already running. Its `after` counts from then. */
export const armedFault = faultTiming.extend({
  target: token,
  kind: z.enum(DEVICE_FAULT_KINDS),
  seed: faultSeed,
  /** For the answer of a connect that it strikes. */
  number: z.int().min(1).optional(),
});

export type FaultTiming = z.output<typeof faultTiming>;
export type ArmedFault = z.output<typeof armedFault>;

export type Fault = z.output<typeof faultFields>;

export interface FaultPlan {
  seed: number;
  faults: readonly Fault[];
}

export const NO_FAULTS: FaultPlan = { seed: 0, faults: [] };
