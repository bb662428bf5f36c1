// What someone who watches the machine room asks for. The processor keeps a timeline only while it is being asked.

import { DEVICE_TYPES } from '@gecos/devices';
import { unitName } from '@gecos/site';
import * as z from 'zod';
import { micros, natural, text, token, word } from '../fields.ts';
import { defineQuery } from '../query.ts';
import { installationReport, jobReport } from './clients.ts';
import { faultReport, strike } from './injection.ts';

export const TRANSFERS_PER_REPLY = 500;

/** At this, the slowest device still does something well within the hours that count as a stall. */
export const SLOWEST_SPEED = 0.001;
/** At this, an idle installation uses up its century of machine time in five weeks. At `max` it uses none. */
export const FASTEST_SPEED = 1000;

const speed = z.union([z.literal('max'), z.number().min(SLOWEST_SPEED).max(FASTEST_SPEED)]);

/** One connect, and its interrupt once that has come. */
const transfer = z.object({
  /** Rises with each connect that the timeline takes. */
  id: natural,
  request: natural,
  program: text,
  unit: unitName,
  channel: natural,
  at: micros,
  commands: z.array(word),
  dcws: z.array(word),
  /** GEPR has reissued its request. */
  isRetry: z.boolean(),
  /** The routines that its request has been through, each with its return. */
  routines: z.array(text),
  end: z
    .object({
      at: micros,
      kind: token,
      status1: word.optional(),
      status2: word.optional(),
      /** GEPR has had to recover from it. */
      isError: z.boolean(),
      fault: token.optional(),
    })
    .optional(),
});

const unit = z.object({
  name: unitName,
  type: z.enum(DEVICE_TYPES),
  state: z.enum(['ready', 'busy', 'waiting', 'error', 'out-of-service']),
  /** For an error, its status in words. */
  trouble: text.optional(),
  /** The job or the system's program that has it. */
  owner: text.optional(),
  /** Where the processor knows more than the unit: the links in use on a disc, and a reel's file and record. */
  medium: text.optional(),
  position: text.optional(),
  queue: natural,
  connects: natural,
  errors: natural,
});

const subsystem = z.object({
  channels: z.array(z.object({ index: natural, unit: unitName.optional() })),
  units: z.array(unit),
});

const room = installationReport
  .pick({
    epoch: true,
    state: true,
    failure: true,
    reader: true,
    console: true,
    machineSeconds: true,
    processorSeconds: true,
  })
  .extend({
    speed,
    isManual: z.boolean(),
    /** The processes that can be killed and paused. */
    reach: z.enum(['none', 'services', 'all']),
    coreWords: natural,
    programs: z.array(z.object({ name: text, start: natural, end: natural, isSystems: z.boolean(), state: token })),
    subsystems: z.array(subsystem),
    /** Those in the system, and the last that have left it. */
    jobs: z.array(jobReport.extend({ number: natural.optional(), doing: text.optional() })),
    lines: z.array(z.object({ unit: unitName, number: natural, station: text, mode: text, program: text })),
    /** What waits for the operator. */
    mounts: z.array(z.object({ unit: unitName, reel: text })),
    questions: z.array(z.object({ unit: unitName, text, choices: z.array(token) })),
    armed: z.array(faultReport),
    strikes: z.array(strike),
  });

const timeline = z.object({
  /** The newest of those that have changed, TRANSFERS_PER_REPLY at most. */
  transfers: z.array(transfer),
  /** Give this as `after` the next time. */
  changes: natural,
});

export const settingsFields = z.object({ speed: speed.optional(), isManual: z.boolean().optional() });

export type TimelineTransfer = z.output<typeof transfer>;
export type Room = z.output<typeof room>;
export type RoomUnit = z.output<typeof unit>;
export type Timeline = z.output<typeof timeline>;

export const roomQuery = defineQuery('processor.room', z.object({ after: natural }), timeline.extend({ room }));

/** Changes the machine's speed, or who the operator is. */
export const settingsQuery = defineQuery('processor.settings', settingsFields, z.object({}));

/** The IOC has no state to tell of, but that it is there. */
export const iocQuery = defineQuery('ioc.state', z.object({}), z.object({}));
