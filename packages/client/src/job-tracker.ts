// Records everything that a client has learned about its jobs, so that it can write a summary even if the processor
// dies.

import {
  type DeckProgress,
  deckId,
  type FaultReport,
  type InstallationReport,
  type JobReport,
  type JobSummary,
  MAX_LISTED_STRIKES,
  type News,
  type RunSummary,
  type StrikeReport,
} from '@gecos/protocol';
import type { DeckSource } from './deck-source.ts';

export interface DeckEntry {
  id: string;
  name: string;
  /** The key is the job's index in the deck. A lost news message can leave a gap. */
  jobs: Map<number, JobReport>;
  /** The number of jobs in the deck. It is undefined until GEIN has read the whole deck. */
  total?: number;
  /** How many jobs, from the start of the deck, have had their results output. */
  delivered: number;
}

/** A deck as the installation's folder records it. */
export interface KnownDeck extends Pick<DeckEntry, 'id' | 'name' | 'total'> {
  jobs: JobReport[];
}

export type { JobSummary, RunSummary };

export function jobsOf(entry: DeckEntry): JobReport[] {
  return [...entry.jobs.values()].sort((a, b) => a.index - b.index);
}

export class JobTracker {
  /** The latest status report from the installation. */
  report: InstallationReport | undefined;
  faults: FaultReport[] = [];
  /** How many faults had struck before the client attached. The summary leaves those out. */
  strikesBefore = 0;
  jobsSeen = 0;
  jobsEnded = 0;
  /** The decks that were set aside or left behind, and the paper that could not be fetched. */
  readonly losses: string[] = [];
  private readonly strikesByNumber = new Map<number, StrikeReport>();
  private readonly byId = new Map<string, DeckEntry>();

  /** `client` is the prefix of every deck's id. */
  constructor(client = '', decks: readonly DeckSource[] = []) {
    this.putFirst(decks.map(({ name }, index) => ({ id: deckId(client, index + 1), name, jobs: [] })));
  }

  get entries(): DeckEntry[] {
    return [...this.byId.values()];
  }

  get strikes(): StrikeReport[] {
    return [...this.strikesByNumber.values()]
      .filter((it) => it.number > this.strikesBefore)
      .sort((a, b) => a.number - b.number);
  }

  /** Tracks these decks too, and lists them before the others. */
  putFirst(decks: readonly KnownDeck[]): void {
    const { byId } = this;
    const before = new Map(byId);
    byId.clear();
    for (const { id, name, jobs, total } of decks) {
      const entry = before.get(id) ?? { id, name, jobs: new Map(), delivered: 0 };
      byId.set(id, entry);
      this.noteProgress(entry, { jobs, total });
    }
    for (const [id, entry] of before) byId.set(id, entry);
  }

  /** Records a news message. News about a deck that is not being tracked is ignored. */
  noteNews(news: News): void {
    if (news.kind === 'job') this.noteJob(news.job);
    if (news.kind === 'fault' && news.strike) this.noteStrike(news.strike);
    if (news.kind !== 'deck') return;
    const entry = this.byId.get(news.deck);
    if (entry) entry.total ??= news.total;
  }

  noteProgress(entry: DeckEntry, { jobs, total }: Pick<DeckProgress, 'jobs' | 'total'>): void {
    for (const job of jobs) this.noteJob(job);
    entry.total ??= total;
  }

  noteStrike(strike: StrikeReport): void {
    const { strikesByNumber: strikes } = this;
    if (strikes.get(strike.number)?.overSeconds === undefined) strikes.set(strike.number, strike);
    const [oldest] = strikes.keys();
    if (strikes.size > MAX_LISTED_STRIKES) strikes.delete(oldest);
  }

  summary(failure?: string): RunSummary {
    const { machineSeconds = 0, processors, units = {}, epoch } = this.report ?? {};
    const { strikes, faults: planned } = this;
    const total = Math.max(this.report?.faults.injected ?? 0, strikes.at(-1)?.number ?? 0);
    const injected = Math.max(total - this.strikesBefore, 0);
    const faults = injected > 0 || planned.length > 0 ? { injected, planned, strikes } : { injected };
    // The paper of an earlier boot is no longer in the printers' files.
    const isMoved = (printedIn = epoch): boolean => !!epoch && !!printedIn && printedIn < epoch;
    const jobs = this.entries
      .flatMap(jobsOf)
      .map((job) => summarize({ ...job, paper: job.paper.filter((it) => !isMoved(it.epoch ?? job.epoch)) }));
    const decks = this.entries.map(({ name, jobs, total }) => ({
      name,
      jobs: jobs.size,
      complete: jobs.size === total,
    }));
    return { jobs, decks, machineSeconds, processors, units, faults, failure };
  }

  /** Records a job's state. A report that arrives after the job has ended is ignored. */
  private noteJob(job: JobReport): void {
    const jobs = this.byId.get(job.deck)?.jobs;
    if (!jobs || jobs.get(job.index)?.state === 'ended') return;
    if (!jobs.has(job.index)) this.jobsSeen++;
    if (job.state === 'ended') this.jobsEnded++;
    jobs.set(job.index, job);
  }
}

/** Copies the keys one by one, so that their order in summary.json does not depend on which bus carried the report. */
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
