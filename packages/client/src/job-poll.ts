// Polls the processor for the state of jobs, because news messages can be lost.

import { deckQuery, JOBS_PER_REPLY } from '@gecos/protocol';
import { type DeckEntry, type JobTracker, jobsOf } from './job-tracker.ts';
import type { ClientSession } from './session.ts';

/** Fetches one page of a deck's jobs into the tracker, starting at index `from`. Returns the number of jobs fetched. */
export async function askJobs(
  session: ClientSession,
  tracker: JobTracker,
  entry: DeckEntry,
  from: number,
): Promise<number> {
  const progress = await session.ask(deckQuery, { deck: entry.id, from });
  tracker.noteProgress(entry, progress);
  return progress.jobs.length;
}

/** Fetches the jobs of every deck that is not known to have ended. */
export async function pollUnfinishedJobs(session: ClientSession, tracker: JobTracker): Promise<void> {
  for (const entry of tracker.entries) {
    if (jobsOf(entry).filter((job) => job.state === 'ended').length === entry.total) continue;
    let from = entry.delivered;
    while ((await askJobs(session, tracker, entry, from)) === JOBS_PER_REPLY) from += JOBS_PER_REPLY;
  }
}
