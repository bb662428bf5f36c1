// All that a client has heard of its jobs. It is what remains to report from when the processor is gone.

import {
  type DeckProgress,
  deckId,
  type FaultReport,
  type InstallationReport,
  type JobReport,
  MAX_LISTED_STRIKES,
  type News,
  type Strike,
} from '@gecos/protocol';
import type { DeckSource } from './deck-source.ts';

export interface DeckEntry {
  id: string;
  name: string;
  /** By place in the deck. Lost news can leave a gap. */
  jobs: Map<number, JobReport>;
  /** Known once the deck has been read to its end. */
  total?: number;
  /** How many of its first jobs the user has been given. */
  delivered: number;
}

export type JobSummary = Omit<JobReport, 'deck' | 'index' | 'state'>;

/** What summary.json holds. */
export interface RunSummary extends Pick<InstallationReport, 'machineSeconds' | 'units' | 'failure'> {
  /** The lists are there if any fault was planned or has struck. */
  faults: { injected: number; planned?: FaultReport[]; strikes?: Strike[] };
  jobs: JobSummary[];
  /** A deck that is not `complete` may hold jobs that are not listed. */
  decks: { name: string; jobs: number; complete: boolean }[];
}

export function jobsOf(entry: DeckEntry): JobReport[] {
  return [...entry.jobs.values()].sort((a, b) => a.index - b.index);
}

export class JobTracker {
  /** The installation's last report of itself. */
  report: InstallationReport | undefined;
  faults: FaultReport[] = [];
  /** How many strikes were made before the client attached. They are left out. */
  strikesBefore = 0;
  jobsSeen = 0;
  jobsEnded = 0;
  private readonly strikesByNumber = new Map<number, Strike>();
  private readonly byId = new Map<string, DeckEntry>();

  /** `client` starts every deck's id. */
  constructor(client = '', decks: readonly DeckSource[] = []) {
    for (const [index, { name }] of decks.entries()) this.addDeck(deckId(client, index + 1), name);
  }

  get entries(): DeckEntry[] {
    return [...this.byId.values()];
  }

  get strikes(): Strike[] {
    return [...this.strikesByNumber.values()]
      .filter((it) => it.number > this.strikesBefore)
      .sort((a, b) => a.number - b.number);
  }

  addDeck(id: string, name: string): void {
    if (!this.byId.has(id)) this.byId.set(id, { id, name, jobs: new Map(), delivered: 0 });
  }

  /** News of a deck that is not in the book is ignored. */
  noteNews(news: News): void {
    if (news.kind === 'job') this.noteJob(news.job);
    if (news.kind === 'fault' && news.strike) this.noteStrike(news.strike);
    if (news.kind !== 'deck') return;
    const entry = this.byId.get(news.deck);
    if (entry) entry.total ??= news.total;
  }

  noteProgress(entry: DeckEntry, { jobs, total }: DeckProgress): void {
    for (const job of jobs) this.noteJob(job);
    entry.total ??= total;
  }

  noteStrike(strike: Strike): void {
    const { strikesByNumber: strikes } = this;
    if (strikes.get(strike.number)?.overSeconds === undefined) strikes.set(strike.number, strike);
    const [oldest] = strikes.keys();
    if (strikes.size > MAX_LISTED_STRIKES) strikes.delete(oldest);
  }

  summary(failure?: string): RunSummary {
    const { machineSeconds = 0, units = {} } = this.report ?? {};
    const { strikes, faults: planned } = this;
    const total = Math.max(this.report?.faults.injected ?? 0, strikes.at(-1)?.number ?? 0);
    const injected = Math.max(total - this.strikesBefore, 0);
    const faults = injected > 0 || planned.length > 0 ? { injected, planned, strikes } : { injected };
    const jobs = this.entries.flatMap(jobsOf).map(summarize);
    const decks = this.entries.map(({ name, jobs, total }) => ({
      name,
      jobs: jobs.size,
      complete: jobs.size === total,
    }));
    return { jobs, decks, machineSeconds, units, faults, failure };
  }

  /** A late report of a job that has ended is ignored. */
  private noteJob(job: JobReport): void {
    const jobs = this.byId.get(job.deck)?.jobs;
    if (!jobs || jobs.get(job.index)?.state === 'ended') return;
    if (!jobs.has(job.index)) this.jobsSeen++;
    if (job.state === 'ended') this.jobsEnded++;
    jobs.set(job.index, job);
  }
}

/** Key by key, so that their order in the file does not depend on the bus that the report came over. */
export function summarize({
  snumb,
  outcome,
  abort,
  message,
  source,
  startSeconds,
  endSeconds,
  paper,
}: JobReport): JobSummary {
  return { snumb, outcome, abort, message, source, startSeconds, endSeconds, paper };
}
