// Sees decks through an installation. All of this goes over the bus alone.

import { Exit, exitCodeOf, type Installation, type Line, messageOf } from '@gecos/installation';
import { LONGEST_OUTAGE_MS } from '@gecos/protocol';
import { DeckSender } from './deck-sender.ts';
import type { Deck } from './deck-source.ts';
import { askFaults } from './faults.ts';
import { Follower } from './job-follower.ts';
import { takeStock } from './job-poll.ts';
import type { JobBook, Summary } from './job-tracker.ts';
import type { RunOutput } from './run-output.ts';
import { Conversation } from './session.ts';

/** Real time that may be spent on tidying up after something has gone wrong. */
const GRACE_MS = 2000;

export interface Errand {
  decks: readonly Deck[];
  cut: boolean;
  output: RunOutput;
  interrupt: AbortSignal;
}

export interface RunResult {
  summary: Summary;
  exitCode: number;
  /** What cut the run short. */
  error?: unknown;
}

/** `own` is the installation if it was started for these decks, and is to stop after them. */
export async function seeThrough(line: Line, book: JobBook, errand: Errand, own?: Installation): Promise<void> {
  const { decks, cut, output, interrupt } = errand;
  const conversation = new Conversation(line, interrupt, (it) => book.noteNews(it));
  conversation.waitOutSilence(LONGEST_OUTAGE_MS, output);
  const follower = new Follower(conversation, book, output);
  const { watcher } = follower;
  let senders: DeckSender[] = [];
  // Until the installation has answered, no strike is known to be new.
  if (!own) book.strikesBefore = Number.POSITIVE_INFINITY;
  try {
    const { reader, epoch, faults } = await watcher.awaitBoot();
    book.strikesBefore = own ? 0 : faults.injected;
    if (own) own.announce({});
    else await watcher.joinConsole(0);
    const onWait = own ? undefined : (cause: string): void => output.notice(`waiting for room: ${cause}`);
    const hopper = { reader, epoch, cut, onWait };
    senders = book.entries.map(({ id }, index) => new DeckSender(conversation, hopper, id, decks[index]));
    for (const sender of senders) await sender.send();
    await follower.followDecks(senders);
    if (own) await watcher.stop();
    await askFaults(conversation, book);
  } catch (error) {
    await salvage(conversation, async () => {
      await Promise.all([takeStock(conversation, book), ...senders.map((sender) => sender.withdraw())]);
      await askFaults(conversation, book);
      if (!own) return;
      await watcher.copyConsole();
      await watcher.stop();
    });
    follower.tellUndelivered();
    throw error;
  } finally {
    conversation.close();
  }
}

/** Learns what it still can after a failure. Its own errors are dropped, since the first is the one to report. */
export async function salvage(conversation: Conversation, work: () => Promise<void>): Promise<void> {
  const grace = new AbortController();
  const timer = setTimeout(() => grace.abort(), GRACE_MS);
  conversation.heed(grace.signal);
  await work().catch(() => {});
  clearTimeout(timer);
}

export function resultOf(book: JobBook, error?: unknown): RunResult {
  if (error !== undefined) return { summary: book.summary(messageOf(error)), error, exitCode: exitCodeOf(error) };
  const summary = book.summary();
  return { summary, exitCode: summary.jobs.every((job) => job.outcome === 'normal') ? Exit.normal : Exit.jobFailed };
}
