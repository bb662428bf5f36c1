// How faults are asked for, ordered and reported. The processor directs them, since it sees every connect. No fault
// strikes a subject that starts with `fault.`.

import { unitName } from '@gecos/site';
import * as z from 'zod';
import { epoch, natural, seconds, text, token } from '../fields.ts';
import { defineQuery } from '../query.ts';
import type { Topic } from '../topic.ts';
import { faultFields, faultMs, faultSeed, messageFault } from './faults.ts';

export const STRIKES_PER_REPLY = 250;

/** Older strikes are counted, and no longer listed. */
export const MAX_LISTED_STRIKES = 10_000;

export const strike = z.object({
  /** Strikes are numbered from 1. */
  number: z.int().min(1),
  /** The fault's number, if it is one that the processor knows of. */
  fault: z.int().min(1).optional(),
  /** The unit or the process that was struck, or `bus`. */
  target: token,
  kind: token,
  /** For a fault of the bus: which message. */
  message: text.optional(),
  atSeconds: seconds,
  /** What was done about it, so far. */
  recovery: text,
  /** When that was over. */
  overSeconds: seconds.optional(),
});

export const faultReport = faultFields.extend({
  /** Those of the plan are numbered first, from 1. */
  number: z.int().min(1),
  struck: natural,
  /** `arming` until its unit has it; `over` when it has made all its strikes, and each is recovered. */
  state: z.enum(['arming', 'armed', 'over']),
});

const injection = z.object({ id: token, fault: faultFields, seed: faultSeed });

export type Injection = z.output<typeof injection>;
export type Strike = z.output<typeof strike>;
export type FaultReport = z.output<typeof faultReport>;

/** Adds a fault, whose `after` counts from now. A repeat with the same id only tells how that fault stands. */
export const injectQuery = defineQuery('processor.fault', injection, faultReport);

/** The faults, and up to STRIKES_PER_REPLY of the strikes whose numbers are over `after`. */
export const faultLogQuery = defineQuery(
  'processor.faults',
  z.object({ after: natural }),
  z.object({ faults: z.array(faultReport), strikes: z.array(strike) }),
);

const signalIdentity = { epoch, number: z.int().min(1), target: token };

const signal = z.object({
  ...signalIdentity,
  kind: z.enum(['kill', 'pause']),
  /** How long the process stays dead or stopped. */
  ms: faultMs,
  /** Decides the very moment of an embedded kill. */
  seed: faultSeed,
});

const signalOver = z.object(signalIdentity);
const cut = z.object({ target: token, ms: faultMs });

export type SignalOrder = z.output<typeof signal>;

/** Tells the launcher to kill or pause a process. It is repeated until the process runs again. */
export const signalTopic: Topic<SignalOrder> = { subject: 'fault.signal', schema: signal };
export const signalOverTopic: Topic<z.output<typeof signalOver>> = { subject: 'fault.over', schema: signalOver };

/** Tells a service, or with `nats` every one, to send and hear nothing for so long. It is repeated with the time left. */
export const cutTopic: Topic<z.output<typeof cut>> = { subject: 'fault.cut', schema: cut };

// The next two messages are published just ahead of the connect that they name. Their subjects do not start with
// `fault.`, so a partition that loses the connect loses them too.

const connectIdentity = { unit: unitName, epoch, number: z.int().min(1) };
const counterparityOrder = z.object({ ...connectIdentity, issue: natural });
const linkFaultOrder = z.object({ ...connectIdentity, hop: z.enum(['command', 'status']), fault: messageFault });

export type CounterparityOrder = z.output<typeof counterparityOrder>;
export type LinkFaultOrder = z.output<typeof linkFaultOrder>;

/** Tells the IOC to answer this issue of a connect with a counterparity interrupt. */
export const counterparityTopic: Topic<CounterparityOrder> = {
  subject: 'ioc.counterparity',
  schema: counterparityOrder,
};

/** Tells the faulty Bus around the IOC to strike this connect's next command, or the status that answers it. */
export const linkFaultTopic: Topic<LinkFaultOrder> = { subject: 'ioc.link-fault', schema: linkFaultOrder };
