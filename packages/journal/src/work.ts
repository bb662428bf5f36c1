// The work that an installation holds, as the job catalogue stores it. It is all that a cold boot knows of the boot
// before. The keys are a stored format, and must not be renamed.

import { jobReport, natural } from '@gecos/protocol';
import * as z from 'zod';

const range = z.object({ first: natural, count: natural });

/** A linked file on a disc. `capacity` is the unit's, in the same kind of space, and tells if its layout has changed. */
const storedFile = z.object({
  unit: z.string(),
  space: z.enum(['link', 'llink']),
  capacity: natural,
  extents: z.array(range),
  written: natural,
  writtenBlocks: z.array(range),
});

const deckName = z.object({
  id: z.string(),
  name: z.string(),
  station: natural.optional(),
  call: z.string().optional(),
});

const storedJob = z.object({
  report: jobReport,
  deck: deckName,
  line: natural,
  number: natural,
  hasStarted: z.boolean(),
  failure: z
    .object({ outcome: z.enum(['aborted', 'rejected']), message: z.string(), abort: z.string().optional() })
    .optional(),
  /** What GEOT needs for a job that has run. It is present only once the files have been synced. */
  listing: z
    .object({
      ident: z.string(),
      notes: z.array(z.string()),
      controlCards: storedFile.optional(),
      sysout: storedFile.optional(),
      reports: z.array(z.object({ code: natural, isPunched: z.boolean(), firstBlock: natural, endBlock: natural })),
    })
    .optional(),
});

const storedDeck = deckName.extend({
  /** How many of its jobs GEIN has begun. Those that are not among the catalogue's jobs have ended. */
  begun: natural,
  /** True once all its jobs have ended. */
  isFinished: z.boolean(),
  /** True if a cold boot has put the readers back to their first media since the deck was accepted. */
  hasLostMedia: z.boolean(),
  /** A remote station's deck. Any other is kept by the card reader. */
  file: storedFile.optional(),
});

const storedOutput = z.object({
  job: storedJob,
  listing: storedFile.optional(),
  isKept: z.boolean(),
  forgotten: natural,
});

const leftover = z.discriminatedUnion('kind', [
  z.object({ kind: z.enum(['deck', 'listing']), name: z.string(), file: storedFile }),
  z.object({ kind: z.literal('job'), job: storedJob }),
]);

export const workSchema = z.object({
  /** True if `decks` accounts for every job of the card reader's decks that has begun, so that they can be read again. */
  canReread: z.boolean(),
  /** The card reader that takes decks in the place of the first, after an exchange. */
  exchangedReader: z.string().optional(),
  /** True if a job has used a card reader or a paper tape unit. */
  hasUsedMedia: z.boolean(),
  decks: z.array(storedDeck),
  /** The jobs that have not ended. */
  jobs: z.array(storedJob),
  /** The ended jobs that remote stations have yet to fetch. */
  outputs: z.array(storedOutput),
  /** Decks and listings on disc that are yet to be copied to `earlier/`. */
  leftovers: z.array(leftover),
  /** The accounting records that are on no reel. */
  accounts: z.array(z.array(natural)),
  jobsNumbered: natural,
  remoteDecksNumbered: natural,
});

export type StoredFile = z.output<typeof storedFile>;
export type StoredJob = z.output<typeof storedJob>;
export type StoredDeck = z.output<typeof storedDeck>;
export type Leftover = z.output<typeof leftover>;
export type StoredWork = z.output<typeof workSchema>;

export const NO_WORK: StoredWork = {
  canReread: false,
  hasUsedMedia: false,
  decks: [],
  jobs: [],
  outputs: [],
  leftovers: [],
  accounts: [],
  jobsNumbered: 0,
  remoteDecksNumbered: 0,
};

/** Returns true if a job has yet to be read, run or printed. A listing that is held for a station does not count. */
export function isUnfinished({ jobs, decks, leftovers }: StoredWork): boolean {
  return jobs.length + leftovers.length > 0 || decks.some((deck) => !deck.isFinished);
}
