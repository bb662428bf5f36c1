// Follows decks through a running installation, and outputs each job's paper in deck order.

import { InstallationError } from '@gecos/installation';
import type { InstallationReport, JobReport } from '@gecos/protocol';
import { askDeck, askJobs } from './job-poll.ts';
import { type DeckEntry, type JobTracker, jobsOf } from './job-tracker.ts';
import { LostPaperError, paperOf } from './paper.ts';
import type { RunOutput } from './run-output.ts';
import { type ClientSession, refusalOf } from './session.ts';
import { InstallationWatcher } from './watcher.ts';

/** The run fails after this long without progress. Otherwise a deadlock in simulated time would spin for ever. */
const STALL_HOURS = 12;
const MS_PER_HOUR = 3_600_000;

/** A deck that the installation has been given. */
export interface AcceptedDeck {
  /** The boot that it was given to. */
  readonly epoch: number;
  /** The card reader that has it, if GEIN may have yet to begin it. */
  readonly reader?: string;
  /** Throws the card reader's refusal if the reader no longer has the deck. */
  check(): Promise<void>;
}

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
        const { epoch = 0 } = tracker.report ?? {};
        if (epoch > 0 && report.epoch > epoch) output.notice('there was a cold boot; following the decks through it');
        tracker.report = report;
        this.noteProgress(report);
      },
    });
  }

  /** `decks` has one entry for each of the tracker's decks, in the same order. */
  async followDecks(decks: readonly AcceptedDeck[]): Promise<void> {
    for (const [index, entry] of this.tracker.entries.entries()) await this.follow(entry, decks[index]);
  }

  /** Waits until the installation has no job to finish, whoever sent it. */
  async awaitIdle(): Promise<void> {
    while (!(await this.watcher.awaitBoot()).isIdle) await this.copyConsoleUntilChange();
    await this.watcher.copyConsole();
  }

  /**
   * Reports the failed jobs that are still waiting for their turn in the output. It is called when a run is cut short.
   */
  reportUndelivered(): void {
    for (const entry of this.tracker.entries) {
      for (const job of jobsOf(entry)) if (job.index >= entry.delivered) this.reportIfFailed(job);
    }
  }

  private async follow(entry: DeckEntry, deck: AcceptedDeck): Promise<void> {
    const { clock, pollMs } = this.session.connection;
    for (let checkAtMs = clock.now() + pollMs; ; await this.copyConsoleUntilChange()) {
      const report = await this.watcher.awaitBoot();
      if (await this.catchUp(entry)) return;
      if (this.isLeftBehind(entry, deck, report)) return;
      const isAfterBoot = report.epoch > deck.epoch;
      // Once GEIN has started to read a deck, GEIN reports any damage to it, so the check is not needed.
      const isDue = clock.now() >= checkAtMs && (isAfterBoot || entry.jobs.size === 0);
      const isRefused = isDue && (await this.isRefused(deck));
      if (isDue) checkAtMs = clock.now() + pollMs;
      if (isAfterBoot && (report.isIdle || isRefused) && (await this.isSetAside(entry, report))) return;
    }
  }

  /** Records the loss, and returns true, if GEIN has gone to another reader and never began the deck. */
  private isLeftBehind(entry: DeckEntry, { reader, epoch }: AcceptedDeck, report: InstallationReport): boolean {
    if (reader === undefined || reader === report.reader || epoch !== report.epoch) return false;
    if (entry.jobs.size > 0 || entry.total !== undefined) return false;
    this.tracker.losses.push(`${entry.name} is left in ${reader}, which has failed; none of it has run`);
    return true;
  }

  /** Returns true if a later boot's card reader lacks the deck. Throws if the reader has lost it in its own boot. */
  private async isRefused(deck: AcceptedDeck): Promise<boolean> {
    try {
      await deck.check();
      return false;
    } catch (error) {
      if (!refusalOf(error) || (await this.watcher.awaitBoot()).epoch === deck.epoch) throw error;
      return true;
    }
  }

  /**
   * Records the loss, and returns true, if the boot of `report` does not have the deck's next job. It may have that
   * job's listing to print, even without the deck.
   */
  private async isSetAside(entry: DeckEntry, report: InstallationReport): Promise<boolean> {
    const { jobs, total, epoch } = await askDeck(this.session, entry.id, entry.delivered);
    if (jobs.length > 0 || total === entry.delivered || epoch !== report.epoch) return false;
    const what = entry.delivered > 0 ? 'the rest of the deck' : 'the deck';
    this.tracker.losses.push(
      `${entry.name}: a cold boot has set ${what} aside; see earlier/ in the installation's folder`,
    );
    return true;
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
    for (let before = -1; entry.delivered > before; ) {
      before = entry.delivered;
      await askJobs(this.session, this.tracker, entry, before);
      await this.watcher.copyConsole();
      for (let job = entry.jobs.get(before); job?.state === 'ended'; job = entry.jobs.get(++entry.delivered)) {
        await this.copyPaper(job).catch((error) => {
          if (!(error instanceof LostPaperError)) throw error;
          this.tracker.losses.push(error.message);
        });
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

  private async copyPaper(job: JobReport): Promise<void> {
    const { session, output } = this;
    if (!output.wantsPaper) return;
    for (const range of job.paper) {
      for await (const text of paperOf(session, job, range)) {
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
