// What the executive puts in a checkpoint. Generators cannot be saved, so one is taken only when no task is in the middle
// of anything. The tasks that always exist are started afresh from this data.

import {
  exchangeDevice,
  isIosIdle,
  type PhysicalUnit,
  type ProcessorCounts,
  restoreUnits,
  type SavedAccountingFile,
  type SavedUnits,
  saveUnits,
} from '@gecos/ios';
import type { StoredJob } from '@gecos/journal';
import type { EndedJobs, JobReport } from '@gecos/protocol';
import type { BootPrograms, Executive } from './executive.ts';
import type { UntypedMessages } from './gepop/console.ts';
import { restoreJob, storeJob } from './jobs/stored-job.ts';
import type { Unread } from './jobs/unread-media.ts';
import type { UnitRemarks } from './machine/device-remarks.ts';
import type { SavedOutages } from './units/outages.ts';
import type { ReelOnHandler } from './units/tape-handlers.ts';

export interface SavedExecutive {
  units: SavedUnits;
  accounts: SavedAccountingFile | undefined;
  outages: SavedOutages;
  /** For each typewriter, in order. */
  untyped?: UntypedMessages[];
  /** The card readers that GEIN has been given by an exchange, in order. */
  laterReaders?: string[];
  reels: [unit: string, reel: ReelOnHandler][];
  remarks: [unit: string, remarks: UnitRemarks][];
  accountingCause: string | undefined;
  paperAssigned: [unit: string, bytes: number][];
  uncleared: string[];
  unread: (Omit<Unread, 'job'> & { job: StoredJob })[];
  lastEnded: JobReport[];
  ended: EndedJobs;
  searchStarts: number[];
  isAutomatic: boolean;
  /** Absent from a checkpoint that is older than the site key `processors`. */
  processors?: ProcessorCounts[];
}

/** Returns undefined if the executive is in the middle of something. */
export function saveExecutive(executive: Executive): SavedExecutive | undefined {
  const { ios, jobs, scheduler, operator, mounts, console, remarks, cleanup, space } = executive;
  const pending = jobs.active.length + scheduler.pendingReleases + operator.questions.length + mounts.pending.length;
  if (pending > 0 || !console.isIdle || !isIosIdle(ios)) return undefined;
  const accounts = ios.accounting?.save();
  const outages = executive.outages.save();
  if (!outages || (ios.accounting && !accounts)) return undefined;
  return {
    units: saveUnits(ios),
    accounts,
    outages,
    untyped: console.save(),
    laterReaders: executive.peripherals.systemReaders.slice(1).map(({ name }) => name),
    reels: executive.handlers.save(),
    remarks: [...remarks.units],
    accountingCause: remarks.accountingCause,
    paperAssigned: [...cleanup.paperAssigned],
    uncleared: [...cleanup.uncleared],
    unread: executive.unread.cards.map((card) => ({ ...card, job: storeJob(card.job, space) })),
    lastEnded: jobs.lastEnded,
    ended: jobs.ended,
    searchStarts: space.searchStarts,
    isAutomatic: operator.isAutomatic,
    processors: ios.processors.all.map(({ counts }) => ({ ...counts })),
  };
}

/** Starts a new executive from a checkpoint. */
export function restoreExecutive(executive: Executive, programs: BootPrograms, saved: SavedExecutive): void {
  const { ios, peripherals, remarks, cleanup, space } = executive;
  restoreUnits(ios, saved.units);
  for (const name of saved.laterReaders ?? []) {
    const unit = ios.units.get(name) as PhysicalUnit;
    peripherals.systemReaders.push(unit);
    exchangeDevice(ios, peripherals.reader, unit.sct);
  }
  executive.handlers.restore(saved.reels);
  for (const [unit, last] of saved.remarks) remarks.units.set(unit, last);
  remarks.accountingCause = saved.accountingCause;
  for (const [unit, bytes] of saved.paperAssigned) cleanup.paperAssigned.set(unit, bytes);
  for (const unit of saved.uncleared) cleanup.uncleared.add(unit);
  executive.unread.cards = saved.unread.map((card) => ({ ...card, job: restoreJob(card.job, space) }));
  executive.jobs.lastEnded.push(...saved.lastEnded);
  Object.assign(executive.jobs.ended, saved.ended);
  space.searchStarts = saved.searchStarts;
  executive.operator.isAutomatic = saved.isAutomatic;
  for (const { number, counts } of ios.processors.all) Object.assign(counts, saved.processors?.[number]);
  executive.console.restore(saved.untyped ?? []);
  executive.outages.restore(saved.outages);
  executive.start(programs, saved.accounts);
}
