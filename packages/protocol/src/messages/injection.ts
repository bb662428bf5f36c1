// The messages that request, order and report faults. The fault director runs in the processor's process, where it sees
// every connect. No fault strikes a subject that starts with `fault.`.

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
  /** For a fault of the bus, the message that was struck. */
  message: text.optional(),
  atSeconds: seconds,
  /** What has been done so far to recover from the strike. */
  recovery: text,
  /** When the recovery ended. */
  overSeconds: seconds.optional(),
});

export const faultReport = faultFields.extend({
  /** Faults are numbered from 1, and those of the plan come first. */
  number: z.int().min(1),
  struck: natural,
  /**
   * `arming` until the unit has received the fault; `over` when it has made all its strikes and each has been recovered
   * from.
   */
  state: z.enum(['arming', 'armed', 'over']),
});

const injection = z.object({ id: token, fault: faultFields, seed: faultSeed });

export type Injection = z.output<typeof injection>;
export type StrikeReport = z.output<typeof strike>;
export type FaultReport = z.output<typeof faultReport>;

/** Adds a fault, whose `after` counts from now. A repeat with the same id only returns that fault's current state. */
export const injectQuery = defineQuery('processor.fault', injection, faultReport);

/** Returns the faults, and up to STRIKES_PER_REPLY of the strikes whose numbers are above `after`. */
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
  /** In a simulated installation, the seed chooses the exact step at which the process dies. */
  seed: faultSeed,
});

const signalOver = z.object(signalIdentity);
const cut = z.object({ target: token, ms: faultMs });

export type SignalOrder = z.output<typeof signal>;

/** Tells the supervisor or the simulator to kill or pause a process. It is repeated until the process runs again. */
export const signalTopic: Topic<SignalOrder> = { subject: 'fault.signal', schema: signal };
export const signalOverTopic: Topic<z.output<typeof signalOver>> = { subject: 'fault.over', schema: signalOver };

/**
 * Tells a service to send and receive nothing for `ms`. The target `nats` means every service. The message is repeated
 * with the time that is left.
 */
export const cutTopic: Topic<z.output<typeof cut>> = { subject: 'fault.cut', schema: cut };

// The next two messages are published just ahead of the connect that they name, and the bus keeps one sender's messages
// in order. Their subjects do not start with `fault.`, so a partition that loses the connect loses them too.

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
