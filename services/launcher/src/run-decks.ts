// One run from end to end: claim the folder, start an installation, see the decks through it, and leave a summary
// whatever happens. Once the installation is up, all of this goes over the bus alone.

import { join } from 'node:path';
import { diskFolder, MediaError, setAside } from '@gecos/media';
import { Conversation } from './client/conversation.ts';
import { Follower, type RunOutput } from './client/follower.ts';
import { JobBook, type Summary } from './client/job-book.ts';
import { stackDeck } from './client/stack-deck.ts';
import { Exit, exitCodeOf, messageOf, UsageError } from './errors.ts';
import { replaceFile } from './files.ts';
import type { Deck } from './inputs/decks.ts';
import type { Installation, Setup } from './installation.ts';

const SUMMARY = 'summary.json';

/** Real time that a run which has gone wrong may spend on a clean stop. */
const GRACE_MS = 2000;

export interface Run {
  setup: Setup;
  decks: readonly Deck[];
  cut: boolean;
  output: RunOutput;
  interrupt: AbortSignal;
  start(): Installation | Promise<Installation>;
}

export interface RunResult {
  summary: Summary;
  exitCode: number;
  /** What cut the run short. */
  error?: unknown;
}

export async function runDecks(run: Run): Promise<RunResult> {
  const { out, fsync } = run.setup;
  const release = claimFolder(out);
  try {
    setAside(diskFolder(out), SUMMARY);
    const { book, error } = await inInstallation(run);
    const summary = book.summary(error === undefined ? undefined : messageOf(error));
    replaceFile(join(out, SUMMARY), `${JSON.stringify(summary, undefined, 2)}\n`, { flush: fsync });
    return { summary, error, exitCode: error === undefined ? exitCodeOfJobs(summary) : exitCodeOf(error) };
  } finally {
    release();
  }
}

function claimFolder(out: string): () => void {
  const place = diskFolder(out).place('installation');
  try {
    return place.lock();
  } catch (error) {
    if (!(error instanceof MediaError)) throw error;
    const cause = error.message.slice(place.label.length).replace('file already exists', 'it is a file, not a folder');
    throw new UsageError(`${out}${cause}; name another folder with --out`);
  }
}

async function inInstallation(run: Run): Promise<{ book: JobBook; error?: unknown }> {
  let book = new JobBook('', run.decks);
  try {
    const installation = await run.start();
    try {
      book = new JobBook(installation.client, run.decks);
      await installation.drive(attend(installation, book, run));
    } finally {
      await installation.close();
    }
    return { book };
  } catch (error) {
    return { book, error };
  }
}

async function attend(installation: Installation, book: JobBook, { cut, output, interrupt }: Run): Promise<void> {
  const signal = AbortSignal.any([interrupt, installation.failed]);
  const conversation = new Conversation(installation, signal, (job) => book.noteJob(job));
  const follower = new Follower(conversation, book, output);
  try {
    const { reader, epoch } = await follower.awaitBoot();
    for (const { id, deck } of book.entries) await stackDeck(conversation, { reader, epoch, cut }, id, deck);
    await follower.followDecks();
    await follower.stop();
  } catch (error) {
    const grace = new AbortController();
    const timer = setTimeout(() => grace.abort(), GRACE_MS);
    conversation.signal = AbortSignal.any([grace.signal, installation.failed]);
    // The first error is the one to report; what can still be learnt after it is a gift.
    await follower
      .takeStock()
      .then(() => follower.stop())
      .catch(() => {});
    clearTimeout(timer);
    follower.tellUndelivered();
    throw error;
  } finally {
    conversation.close();
  }
}

function exitCodeOfJobs({ jobs }: Summary): number {
  return jobs.every((job) => job.outcome === 'normal') ? Exit.normal : Exit.jobFailed;
}
