// Polls the processor for the state of jobs, because news messages can be lost.

import { type DeckProgress, deckQuery, JOBS_PER_REPLY } from '@gecos/protocol';
import { type DeckEntry, type JobTracker, jobsOf } from './job-tracker.ts';
import type { ClientSession } from './session.ts';

/** Asks for one page of a deck's jobs, starting at index `from`. Waits while the processor restarts. */
export async function askDeck(session: ClientSession, deck: string, from: number): Promise<DeckProgress> {
  for (;;) {
    const progress = await session.ask(deckQuery, { deck, from });
    if (progress.state !== 'booting') return progress;
    await session.nextNews();
  }
}

/** Like `askDeck`, and records the jobs in the tracker. Returns their number. */
export async function askJobs(
  session: ClientSession,
  tracker: JobTracker,
  entry: DeckEntry,
  from: number,
): Promise<number> {
  const progress = await askDeck(session, entry.id, from);
  tracker.noteProgress(entry, progress);
  return progress.jobs.length;
}

/** Fetches the jobs of every deck that is not known to have ended. */
export async function pollUnfinishedJobs(session: ClientSession, tracker: JobTracker): Promise<void> {
  if (!tracker.report?.epoch) return;
  for (const entry of tracker.entries) {
    if (jobsOf(entry).filter((job) => job.state === 'ended').length === entry.total) continue;
    let from = entry.delivered;
    while ((await askJobs(session, tracker, entry, from)) === JOBS_PER_REPLY) from += JOBS_PER_REPLY;
  }
}
