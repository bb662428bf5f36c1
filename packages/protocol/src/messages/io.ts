// The four messages of one I/O: connect (processor to IOC), command (IOC to device), status (device to IOC) and
// interrupt (IOC to processor).

import { MAX_CORE_WORDS, MAX_DCWS, MAX_IOCS, MAX_RECORD_COUNT, MAX_TRANSFER_WORDS, total } from '@gecos/ge600';
import { unitName } from '@gecos/site';
import * as z from 'zod';
import { answered, epoch, micros, natural, text, token, word } from '../fields.ts';
import type { Topic } from '../topic.ts';
import { wordsOnWire } from '../wire.ts';

const sixBits = z.int().min(0).max(63);

/** The key by which a repeated connect is deduplicated. Each physical unit has its own rising sequence of numbers. */
const identity = { unit: unitName, epoch, number: z.int().min(1) };

const request = {
  ...identity,
  /**
   * The number of times that GEPR has reissued the connect after a lost interrupt. An ordinary retry does not change
   * it.
   */
  issue: natural,
  at: micros,
  /** The number of the action that mounted the intended medium, or 0 for a unit that has no mounts. */
  mount: natural,
  answered: answered.optional(),
};

const coreExtract = z
  .object({
    spans: z.array(z.object({ address: natural.max(MAX_CORE_WORDS), length: natural })).max(2 * MAX_DCWS),
    words: wordsOnWire,
  })
  .refine(({ spans, words }) => total(spans.map((span) => span.length)) === words.length, 'spans and words disagree');

const connect = z.object({
  ...request,
  ioc: natural.max(MAX_IOCS - 1),
  /** How many connects the processor has finished with on this channel. */
  turn: natural,
  mailboxes: z.object({ primary: word, firstDcw: word, list: word, second: word, operand: word }),
  readAhead: coreExtract,
});

const recordLengths = z
  .array(natural)
  .max(MAX_RECORD_COUNT)
  .refine((lengths) => total(lengths) <= MAX_TRANSFER_WORDS, 'too many words');

const order = z
  .object({
    opcode: sixBits,
    /** The number of records to move, or of times to repeat a command that moves none. */
    count: z.int().min(1).max(MAX_RECORD_COUNT),
    /** For output, the words in each record. For input, the room for each. Empty if no data moves. */
    lengths: recordLengths,
    /** The output records, one after another. */
    data: wordsOnWire,
    /** If present, the record consists of this one character. */
    character: sixBits.optional(),
  })
  .refine(({ count, lengths }) => lengths.length === 0 || lengths.length === count, 'count and lengths disagree')
  .refine(({ lengths, data }) => data.length === 0 || data.length === total(lengths), 'lengths and data disagree');

const command = z.object({ ...request, orders: z.array(order).min(1).max(2) });

/** What a device knows that the status words have no room for. */
const remark = z.object({
  /** The cause of an error status, with the file and the position in it. */
  cause: text.optional(),
  /** A file does not hold what was written to it, so the command is not to be tried again. */
  damaged: z.boolean().optional(),
  /** The host's disk is full, so the command may succeed later. */
  noRoom: z.boolean().optional(),
  /** From a card reader: the deck, the line of this command's first card, and whether the deck has run out. */
  deck: z.object({ id: token, name: text, line: natural, ended: z.boolean() }).optional(),
  /** The kind of injected fault that struck this connect. */
  fault: token.optional(),
  /** The injected fault's `number`, or its position in the plan, from 1. */
  faultNumber: z.int().min(1).optional(),
});

/** A device's answer to one connect: its status, and how much it moved. */
export const answerFields = z.object({
  /** A connect has one or two orders, such as a seek and a read. This is the index of the last one that was tried. */
  order: z.int().min(0).max(1),
  /** False if the order was refused before anything moved. */
  started: z.boolean(),
  powerOff: z.boolean(),
  major: z.int().min(0).max(15),
  substatus: sixBits,
  /** The number of records or repeats that were not completed. */
  residue: natural.max(MAX_RECORD_COUNT),
  /** The words moved for each record that was begun. */
  lengths: recordLengths,
  /** The number of characters used in the last word read, or 0 if it is full. */
  characters: natural.max(5),
  /** How long the command took, in machine time. */
  micros,
  /** How many special interrupts the unit had raised by the time of the connect. */
  specials: natural,
  remark: remark.optional(),
});

const answer = answerFields.extend({ kind: z.literal('answer'), ...identity, data: wordsOnWire });

/** The unit has the connect, and is waiting for a person. */
const working = z.object({ kind: z.literal('working'), ...identity });

/** The unit became ready, or its request button was pressed. Specials are numbered apart from connects. */
const special = z.object({ kind: z.literal('special'), ...identity, at: micros });

const ending = z.object({
  kind: z.enum(['termination', 'initiation', 'counterparity']),
  ...identity,
  /** On a counterparity only: the issue of the connect that it refuses. It says nothing of a later reissue. */
  issue: natural.optional(),
  status1: word,
  status2: word,
  order: answerFields.shape.order,
  /** The record residue is repeated here, because the six bits in the status word cannot tell 64 from 0. */
  residue: answerFields.shape.residue,
  micros,
  specials: natural,
  stores: coreExtract,
  remark: remark.optional(),
});

const status = z.discriminatedUnion('kind', [answer, working, special]);
const interrupt = z.discriminatedUnion('kind', [ending, working, special]);

export type Connect = z.output<typeof connect>;
export type Order = z.output<typeof order>;
export type Command = z.output<typeof command>;
export type Answer = z.output<typeof answer>;
export type Remark = z.output<typeof remark>;
export type Special = z.output<typeof special>;
export type DeviceStatus = z.output<typeof status>;
export type Ending = z.output<typeof ending>;
export type Interrupt = z.output<typeof interrupt>;

export const connectTopic: Topic<Connect> = { subject: 'ioc.connect', schema: connect };
export const commandTopic = (unit: string): Topic<Command> => ({ subject: `unit.${unit}.command`, schema: command });
export const statusTopic: Topic<DeviceStatus> = { subject: 'ioc.status', schema: status };
export const interruptTopic: Topic<Interrupt> = { subject: 'processor.interrupt', schema: interrupt };
