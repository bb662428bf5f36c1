// The schemas of faults, as they appear in fault plans and in messages.

import { DEVICE_FAULT_KINDS, type DeviceType } from '@gecos/devices';
import * as z from 'zod';
import { natural, seconds, token } from '../fields.ts';

export const BUS_FAULT_KINDS = ['drop', 'duplicate', 'delay', 'reorder'] as const;
export const PROCESS_FAULT_KINDS = ['kill', 'pause', 'partition'] as const;
export const STORAGE_FAULT_KINDS = ['corrupt', 'disk-full', 'slow-disk', 'power-cut'] as const;

export const FAULT_KINDS = [
  ...DEVICE_FAULT_KINDS,
  'counterparity',
  ...PROCESS_FAULT_KINDS,
  ...BUS_FAULT_KINDS,
  ...STORAGE_FAULT_KINDS,
] as const;

export type FaultKind = (typeof FAULT_KINDS)[number];

/** Every target that is not a unit. */
export type ServiceTarget = DeviceType | 'ioc' | 'processor' | 'panel' | 'nats' | 'bus';

/** Seen from the target. */
export const faultDirection = z.enum(['in', 'out']);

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
  /** For a fault of one device service's link: that service. Only another of its messages can overtake this one. */
  service: token.optional(),
});

export type MessageFault = z.output<typeof messageFault>;

/** When a fault strikes. */
const faultTiming = z.object({
  /** The number of connects that the target receives before the first strike. */
  after: natural.optional(),
  /** The total number of strikes. The default is 1, or unlimited if there is a rate. */
  times: z.int().min(1).optional(),
  /** The probability that the fault strikes each connect. */
  rate: z.number().min(0).max(1).optional(),
});

/** A fault of a plan. Its target is a unit, a service, `nats` or `bus`. */
export const faultFields = z.object({
  target: token,
  kind: token,
  ...faultTiming.shape,
  /** How long each strike lasts, in liveness time. */
  seconds: seconds.max(MAX_FAULT_SECONDS).optional(),
  /** For a fault of a link: the one direction that it strikes. The default is both. */
  direction: faultDirection.optional(),
  /** The machine time, in seconds, before which the fault does not strike. */
  at: seconds.optional(),
  /** If true, a run in which the fault never struck has failed. */
  required: z.boolean().optional(),
});

/** The random number generator uses 32 bits of the seed. */
export const MAX_SEED = 2 ** 32 - 1;
export const faultSeed = natural.max(MAX_SEED);

/** A fault that is added to a running unit. Its `after` counts from the moment that it is armed. */
export const armedFault = faultTiming.extend({
  target: token,
  kind: z.enum(DEVICE_FAULT_KINDS),
  seed: faultSeed,
  /** The fault's number, which the unit reports in its answer to each connect that the fault strikes. */
  number: z.int().min(1).optional(),
});

export type FaultDirection = z.output<typeof faultDirection>;
export type FaultTiming = z.output<typeof faultTiming>;
export type ArmedFault = z.output<typeof armedFault>;

export type FaultSpec = z.output<typeof faultFields>;

export interface FaultPlan {
  seed: number;
  faults: readonly FaultSpec[];
}

export const NO_FAULTS: FaultPlan = { seed: 0, faults: [] };
