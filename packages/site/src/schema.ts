// The site file's shape. Rules that span entries, such as one name to a unit, are in site.ts.

import {
  CHANNELS_PER_IOC,
  CORE_BLOCK_WORDS,
  LINES_PER_DATANET,
  MAX_CORE_WORDS,
  MAX_DISC_MODULES,
  MAX_IOCS,
  TERMINAL_TYPES,
  type TerminalName,
} from '@gecos/ge600';
import * as z from 'zod';

const MIN_CORE_K = 48;
/** The device field of a command has six bits, and units count from 1. */
const MAX_UNITS_PER_CHANNEL = 63;

/** A unit's name is part of a subject and of a file name, so it is kept plain. */
export const unitName = z.string().regex(/^[A-Z][A-Z0-9]{1,5}$/, 'use 2 to 6 capital letters or digits, such as MT1');

const channel = z
  .strictObject({
    ioc: z
      .int()
      .min(0)
      .max(MAX_IOCS - 1)
      .default(0),
    channel: z
      .int()
      .min(0)
      .max(CHANNELS_PER_IOC - 1),
  })
  .readonly();

const reelFeet = z.number().min(1).max(3600).default(2400);

/** How often the select routine may pass over a request. At 0, requests are served in order, one at a time. */
const bypassCount = z.int().min(0).max(63).default(24);

/** Every so many errors of one unit, GEPR tells the operator. */
const errorThreshold = z.int().min(1).max(4095).default(8);

const lineNumber = z.int().min(1).max(LINES_PER_DATANET);

/** YAML makes a number of 1004. */
const terminal = z.preprocess(
  (it) => (typeof it === 'number' ? `${it}` : it),
  z.enum(Object.keys(TERMINAL_TYPES) as TerminalName[]),
);

/** A `shared` subsystem may have several channels, and several units on them. */
function subsystem<Type extends string, Options extends z.ZodRawShape>(type: Type, shared: boolean, options: Options) {
  const one = (what: string): string => `a ${type} has one ${what}; give each unit a subsystem of its own`;
  const channels = z.array(channel).min(1);
  const units = z.array(z.strictObject({ name: unitName, ...options })).min(1);
  return z.strictObject({
    type: z.literal(type),
    channels: shared ? channels : channels.max(1, one('channel')),
    units: shared ? units.max(MAX_UNITS_PER_CHANNEL) : units.max(1, one('unit on its channel')),
    errorThreshold,
  });
}

const subsystems = z.discriminatedUnion('type', [
  subsystem('card-reader', false, {}),
  subsystem('card-punch', false, { model: z.enum(['CPZ100', 'CPZ201']).default('CPZ201') }),
  // A box of paper holds this many lines; without it, the paper never runs out.
  subsystem('printer', false, { paperLines: z.int().min(1).optional() }),
  subsystem('magnetic-tape', true, { reelFeet }),
  subsystem('disc', true, { modules: z.int().min(1).max(MAX_DISC_MODULES).default(MAX_DISC_MODULES) }).extend({
    bypassCount,
  }),
  subsystem('drum', false, {}).extend({ bypassCount }),
  subsystem('paper-tape', false, {}),
  subsystem('typewriter', false, {}),
  subsystem('datanet-30', false, {
    lines: lineNumber.default(LINES_PER_DATANET),
    /** Lines whose terminal is of one type, whatever a caller says. */
    terminals: z.array(z.strictObject({ line: lineNumber, type: terminal })).default([]),
    /** How long a caller has for each answer before the call is put through. */
    answerSeconds: z.number().min(0.1).max(3600).default(30),
  }),
]);

export const siteSchema = z.strictObject({
  name: z
    .string()
    .regex(/^[A-Za-z0-9_-]{1,32}$/, 'use 1 to 32 letters, digits, hyphens or underscores')
    .default('default'),
  coreK: z
    .int()
    .min(MIN_CORE_K)
    .max(MAX_CORE_WORDS / CORE_BLOCK_WORDS)
    .default(256),
  iocs: z
    .array(z.strictObject({ model: z.enum(['B', 'C']).default('C') }))
    .min(1)
    .max(MAX_IOCS)
    .default([{ model: 'C' }]),
  /** The accounting reel goes on the site's last tape handler. Its length is that handler's unless it is given here. */
  accounting: z
    .strictObject({ enabled: z.boolean().default(true), reelFeet: reelFeet.unwrap().optional() })
    .prefault({}),
  subsystems: z.array(subsystems),
});

/** What a site file holds. */
export type SiteDescription = z.input<typeof siteSchema>;
export type SiteFields = z.output<typeof siteSchema>;
export type Subsystem = SiteFields['subsystems'][number];
