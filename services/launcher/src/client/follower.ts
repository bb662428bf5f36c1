// Follows decks through a running installation, and hands the user each job's paper in the order of the decks.

import {
  deckQuery,
  type InstallationReport,
  installationQuery,
  JOBS_PER_REPLY,
  type JobReport,
  paperQuery,
  type Query,
  stopQuery,
} from '@gecos/bus';
import { InstallationError } from '../errors.ts';
import type { Conversation } from './conversation.ts';
import { type DeckEntry, type JobBook, jobsOf } from './job-book.ts';

/** Longer than any program may compute. Without a bound, a deadlock in simulated time would spin for ever. */
const STALL_HOURS = 12;
const MS_PER_HOUR = 3_600_000;

export interface Progress {
  jobsSeen: number;
  jobsEnded: number;
  connects: number;
  machineSeconds: number;
}

/** Where a run's results go. Text may hold a user's characters. */
export interface RunOutput {
  /** Paper is fetched only while this is true. */
  readonly wantsPaper: boolean;
  /** Resolves when there is room for more. */
  paper(text: string): Promise<void>;
  console(text: string): void;
  error(message: string): void;
  /** Worth knowing, but no error. */
  notice(message: string): void;
  progress(progress: Progress): void;
}

export class Follower {
  private readonly conversation: Conversation;
  private readonly book: JobBook;
  private readonly output: RunOutput;
  private consoleBytes = 0;
  private lastChange = { work: -1, atMs: 0 };

  constructor(conversation: Conversation, book: JobBook, output: RunOutput) {
    this.conversation = conversation;
    this.book = book;
    this.output = output;
  }

  async awaitBoot(): Promise<InstallationReport> {
    for (;;) {
      const report = await this.askState(installationQuery);
      if (report.state !== 'booting') return requireRunning(report);
      await this.conversation.nextNews();
    }
  }

  async followDecks(): Promise<void> {
    for (const entry of this.book.entries) {
      while (!(await this.catchUp(entry))) await this.conversation.nextNews();
    }
  }

  async stop(): Promise<void> {
    while ((await this.askState(stopQuery)).state !== 'stopped') await this.conversation.nextNews();
    await this.copyConsole();
  }

  /** Asks after every job that the user has not been given. */
  async takeStock(): Promise<void> {
    for (const entry of this.book.entries) {
      let from = entry.delivered;
      while ((await this.askJobs(entry, from)) === JOBS_PER_REPLY) from += JOBS_PER_REPLY;
    }
    await this.copyConsole();
  }

  /** Tells of the jobs that failed behind one that will never end. */
  tellUndelivered(): void {
    for (const entry of this.book.entries) {
      for (const job of jobsOf(entry)) if (job.index >= entry.delivered) this.tell(job);
    }
  }

  /** Delivers what there is of a deck. True when that is all of it. */
  private async catchUp(entry: DeckEntry): Promise<boolean> {
    requireRunning(await this.askState(installationQuery));
    for (let before = -1; entry.delivered > before; ) {
      before = entry.delivered;
      await this.askJobs(entry, before);
      await this.copyConsole();
      for (let job = entry.jobs.get(before); job?.state === 'ended'; job = entry.jobs.get(++entry.delivered)) {
        await this.copyPaper(job);
        this.tell(job);
      }
    }
    return entry.delivered === entry.total;
  }

  private async askState(query: Query<Record<string, never>, InstallationReport>): Promise<InstallationReport> {
    const report = await this.conversation.ask(query, {});
    const { epoch = 0 } = this.book.report ?? {};
    if (epoch > 0 && report.epoch !== epoch)
      throw new InstallationError('the processor booted again, and core is lost');
    this.book.report = report;
    if (report.state === 'failed') throw new InstallationError(report.failure ?? 'the installation failed');
    this.noteProgress(report);
    return report;
  }

  private async askJobs(entry: DeckEntry, from: number): Promise<number> {
    const progress = await this.conversation.ask(deckQuery, { deck: entry.id, from });
    this.book.noteProgress(entry, progress);
    return progress.jobs.length;
  }

  private noteProgress({ units, machineSeconds }: InstallationReport): void {
    const { jobsSeen, jobsEnded } = this.book;
    const connects = Object.values(units).reduce((sum, unit) => sum + unit.connects, 0);
    this.output.progress({ jobsSeen, jobsEnded, connects, machineSeconds });

    const nowMs = this.conversation.line.clock.now();
    if (connects + jobsEnded !== this.lastChange.work) this.lastChange = { work: connects + jobsEnded, atMs: nowMs };
    if (nowMs - this.lastChange.atMs > STALL_HOURS * MS_PER_HOUR) {
      throw new InstallationError(`the installation has stalled: no I/O for ${STALL_HOURS} hours`);
    }
  }

  private async copyConsole(): Promise<void> {
    const { report } = this.book;
    if (!report || report.epoch === 0) return;
    for (;;) {
      const { text, next, length } = await this.conversation.ask(paperQuery(report.console), {
        from: this.consoleBytes,
      });
      if (next <= this.consoleBytes) return;
      this.consoleBytes = next;
      this.output.console(text);
      if (next >= length) return;
    }
  }

  private async copyPaper(job: JobReport): Promise<void> {
    for (const { unit, from, to } of job.paper) {
      for (let at = from; at < to && this.output.wantsPaper; ) {
        const { text, next } = await this.conversation.ask(paperQuery(unit), { from: at, to });
        if (next <= at) throw new InstallationError(`${unit}: the paper of job ${job.snumb} is missing from its file`);
        at = next;
        await this.conversation.outside(this.output.paper(text));
      }
    }
  }

  private tell({ outcome, message, source, snumb }: JobReport): void {
    if (outcome === 'aborted' || outcome === 'rejected')
      this.output.error(message ?? `${source}: job ${snumb} ${outcome}`);
  }
}

function requireRunning(report: InstallationReport): InstallationReport {
  if (report.state !== 'running') throw new InstallationError('the installation was stopped before the jobs had ended');
  return report;
}
