// Sees decks through an installation. All of this goes over the bus alone.

import {
  Exit,
  exitCodeOf,
  type InstallationConnection,
  messageOf,
  type RunningInstallation,
} from '@gecos/installation';
import { LONGEST_OUTAGE_MS } from '@gecos/protocol';
import { DeckSender } from './deck-sender.ts';
import type { DeckSource } from './deck-source.ts';
import { askFaults } from './faults.ts';
import { JobFollower } from './job-follower.ts';
import { pollUnfinishedJobs } from './job-poll.ts';
import type { JobTracker, RunSummary } from './job-tracker.ts';
import type { RunOutput } from './run-output.ts';
import { ClientSession } from './session.ts';

/** Real time that may be spent on tidying up after something has gone wrong. */
const GRACE_MS = 2000;

export interface Submission {
  decks: readonly DeckSource[];
  cut: boolean;
  output: RunOutput;
  interrupt: AbortSignal;
}

export interface RunOutcome {
  summary: RunSummary;
  exitCode: number;
  /** What cut the run short. */
  error?: unknown;
}

/** `own` is the installation if it was started for these decks, and is to stop after them. */
export async function submitDecks(
  line: InstallationConnection,
  tracker: JobTracker,
  submission: Submission,
  own?: RunningInstallation,
): Promise<void> {
  const { decks, cut, output, interrupt } = submission;
  const session = new ClientSession(line, interrupt, (it) => tracker.noteNews(it));
  session.waitOutSilence(LONGEST_OUTAGE_MS, output);
  const follower = new JobFollower(session, tracker, output);
  const { watcher } = follower;
  let senders: DeckSender[] = [];
  // Until the installation has answered, no strike is known to be new.
  if (!own) tracker.strikesBefore = Number.POSITIVE_INFINITY;
  try {
    const { reader, epoch, faults } = await watcher.awaitBoot();
    tracker.strikesBefore = own ? 0 : faults.injected;
    if (own) own.announce({});
    else await watcher.joinConsole(0);
    const onWait = own ? undefined : (cause: string): void => output.notice(`waiting for room: ${cause}`);
    const target = { reader, epoch, cut, onWait };
    senders = tracker.entries.map(({ id }, index) => new DeckSender(session, target, id, decks[index]));
    for (const sender of senders) await sender.send();
    await follower.followDecks(senders);
    if (own) await watcher.stop();
    await askFaults(session, tracker);
  } catch (error) {
    await withGracePeriod(session, async () => {
      await Promise.all([pollUnfinishedJobs(session, tracker), ...senders.map((sender) => sender.withdraw())]);
      await askFaults(session, tracker);
      if (!own) return;
      await watcher.copyConsole();
      await watcher.stop();
    });
    follower.tellUndelivered();
    throw error;
  } finally {
    session.close();
  }
}

/** Learns what it still can after a failure. Its own errors are dropped, since the first is the one to report. */
export async function withGracePeriod(session: ClientSession, work: () => Promise<void>): Promise<void> {
  const grace = new AbortController();
  const timer = setTimeout(() => grace.abort(), GRACE_MS);
  session.heed(grace.signal);
  await work().catch(() => {});
  clearTimeout(timer);
}

export function outcomeOf(tracker: JobTracker, error?: unknown): RunOutcome {
  if (error !== undefined) return { summary: tracker.summary(messageOf(error)), error, exitCode: exitCodeOf(error) };
  const summary = tracker.summary();
  return { summary, exitCode: summary.jobs.every((job) => job.outcome === 'normal') ? Exit.normal : Exit.jobFailed };
}
