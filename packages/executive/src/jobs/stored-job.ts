// A job as the job catalogue and a checkpoint store it. Its plan is not stored: a job that is to run is read again.

import type { StoredJob } from '@gecos/journal';
import type { StorageSpace } from '../resources/storage-space.ts';
import { BatchJob } from './job.ts';

export function storeJob(job: BatchJob, space: StorageSpace): StoredJob {
  const { report, deck, line, number, hasStarted, failure, ident, notes, controlCards, sysout } = job;
  const stored = { report, deck, line, number, hasStarted, failure };
  if (!job.isListingSynced || report.state === 'ended') return stored;
  const files = {
    controlCards: controlCards && space.store(controlCards),
    sysout: sysout.file && space.store(sysout.file),
  };
  return { ...stored, listing: { ident, notes, reports: sysout.reports, ...files } };
}

/** Takes the space of the job's listing again, if it has one. A part that is on no unit of this site is left out. */
export function restoreJob(stored: StoredJob, space: StorageSpace): BatchJob {
  const { report, deck, line, number, hasStarted, failure, listing } = structuredClone(stored);
  const job = Object.assign(new BatchJob(deck, report.index, line, 0), { number, hasStarted, failure });
  Object.assign(job.report, report);
  if (!listing) return job;
  job.isListingSynced = true;
  job.ident = listing.ident;
  job.notes.push(...listing.notes);
  job.controlCards = listing.controlCards && space.adopt(listing.controlCards);
  job.sysout.file = listing.sysout && space.adopt(listing.sysout);
  if (job.sysout.file) job.sysout.reports = listing.reports;
  else if (listing.sysout)
    job.abort(line, { code: 'CB', detail: `its SYSOUT was on ${listing.sysout.unit}, which has changed` });
  return job;
}
