// Asking after jobs, since news of them can be lost.

import { deckQuery, JOBS_PER_REPLY } from '@gecos/protocol';
import { type DeckEntry, type JobBook, jobsOf } from './job-tracker.ts';
import type { Conversation } from './session.ts';

/** Gives the number of jobs in the reply. */
export async function askJobs(
  conversation: Conversation,
  book: JobBook,
  entry: DeckEntry,
  from: number,
): Promise<number> {
  const progress = await conversation.ask(deckQuery, { deck: entry.id, from });
  book.noteProgress(entry, progress);
  return progress.jobs.length;
}

/** Asks after every deck that is not known to have ended. */
export async function takeStock(conversation: Conversation, book: JobBook): Promise<void> {
  for (const entry of book.entries) {
    if (jobsOf(entry).filter((job) => job.state === 'ended').length === entry.total) continue;
    let from = entry.delivered;
    while ((await askJobs(conversation, book, entry, from)) === JOBS_PER_REPLY) from += JOBS_PER_REPLY;
  }
}
