// Follows decks through a running installation, and outputs each job's paper in deck order.

import { InstallationError } from '@gecos/installation';
import type { InstallationReport, JobReport } from '@gecos/protocol';
import type { DeckSender } from './deck-sender.ts';
import { askJobs } from './job-poll.ts';
import { type DeckEntry, type JobTracker, jobsOf } from './job-tracker.ts';
import { paperOf } from './paper.ts';
import type { RunOutput } from './run-output.ts';
import type { ClientSession } from './session.ts';
import { InstallationWatcher } from './watcher.ts';

/** The run fails after this long without progress. Otherwise a deadlock in simulated time would spin for ever. */
const STALL_HOURS = 12;
const MS_PER_HOUR = 3_600_000;

export class JobFollower {
  readonly watcher: InstallationWatcher;
  private readonly session: ClientSession;
  private readonly tracker: JobTracker;
  private readonly output: RunOutput;
  private lastChange = { work: -1, atMs: 0 };

  constructor(session: ClientSession, tracker: JobTracker, output: RunOutput) {
    this.session = session;
    this.tracker = tracker;
    this.output = output;
    this.watcher = new InstallationWatcher(session, {
      console: (text) => output.console(text),
      report: (report) => {
        tracker.report = report;
        this.noteProgress(report);
      },
    });
  }

  /** `senders` has one entry for each of the tracker's decks, in the same order. */
  async followDecks(senders: readonly DeckSender[]): Promise<void> {
    const { clock, pollMs } = this.session.connection;
    for (const [index, entry] of this.tracker.entries.entries()) {
      for (let checkAtMs = clock.now() + pollMs; !(await this.catchUp(entry)); await this.copyConsoleUntilChange()) {
        // Once GEIN has started to read a deck, GEIN reports any damage to it, so the check is not needed.
        if (entry.jobs.size > 0 || clock.now() < checkAtMs) continue;
        await senders[index].check();
        checkAtMs = clock.now() + pollMs;
      }
    }
  }

  /**
   * Reports the failed jobs that are still waiting for their turn in the output. It is called when a run is cut short.
   */
  reportUndelivered(): void {
    for (const entry of this.tracker.entries) {
      for (const job of jobsOf(entry)) if (job.index >= entry.delivered) this.reportIfFailed(job);
    }
  }

  /**
   * Copies console output until there is news about jobs or the poll interval ends. Most news is about a typed line or
   * a fault, and is no reason to poll the jobs early.
   */
  private async copyConsoleUntilChange(): Promise<void> {
    const { clock, pollMs } = this.session.connection;
    for (const dueMs = clock.now() + pollMs; clock.now() < dueMs; ) {
      const kinds = await this.session.nextNews();
      if (kinds.length === 0 || kinds.some((kind) => kind !== 'typed' && kind !== 'fault')) return;
      if (kinds.includes('typed')) await this.watcher.copyConsole();
    }
  }

  /** Outputs the results of a deck's finished jobs. Returns true if the whole deck is done. */
  private async catchUp(entry: DeckEntry): Promise<boolean> {
    await this.watcher.requireRunning();
    for (let before = -1; entry.delivered > before; ) {
      before = entry.delivered;
      await askJobs(this.session, this.tracker, entry, before);
      await this.watcher.copyConsole();
      for (let job = entry.jobs.get(before); job?.state === 'ended'; job = entry.jobs.get(++entry.delivered)) {
        await this.copyPaper(job);
        this.reportIfFailed(job);
      }
    }
    return entry.delivered === entry.total;
  }

  private noteProgress({ units, machineSeconds, processorSeconds }: InstallationReport): void {
    const { jobsSeen, jobsEnded } = this.tracker;
    const connects = Object.values(units).reduce((sum, unit) => sum + unit.connects, 0);
    this.output.progress({ jobsSeen, jobsEnded, connects, machineSeconds });

    const nowMs = this.session.connection.clock.now();
    const work = connects + jobsEnded + processorSeconds;
    if (work !== this.lastChange.work) this.lastChange = { work, atMs: nowMs };
    if (nowMs - this.lastChange.atMs > STALL_HOURS * MS_PER_HOUR) {
      throw new InstallationError(`the installation has stalled: nothing has run for ${STALL_HOURS} hours`);
    }
  }

  private async copyPaper({ snumb, paper }: JobReport): Promise<void> {
    const { session, output } = this;
    if (!output.wantsPaper) return;
    for (const range of paper) {
      for await (const text of paperOf(session, snumb, range)) {
        await session.awaitRealIo(output.paper(text));
        if (!output.wantsPaper) return;
      }
    }
  }

  private reportIfFailed({ outcome, message, source, snumb }: JobReport): void {
    if (outcome !== 'aborted' && outcome !== 'rejected') return;
    // The message may have several lines, one for each bad card.
    for (const line of (message ?? `${source}: job ${snumb} ${outcome}`).split('\n')) this.output.error(line);
  }
}
