// All that a client has heard of its jobs. It is what remains to report from when the processor is gone.

import type { DeckProgress, InstallationReport, JobReport } from '@gecos/bus';
import type { Deck } from '../inputs/decks.ts';

export interface DeckEntry {
  id: string;
  deck: Deck;
  /** By place in the deck. Lost news can leave a gap. */
  jobs: Map<number, JobReport>;
  /** Known once the deck has been read to its end. */
  total?: number;
  /** How many of its first jobs the user has been given. */
  delivered: number;
}

export type JobSummary = Omit<JobReport, 'deck' | 'index' | 'state'>;

/** What summary.json holds. */
export interface Summary extends Pick<InstallationReport, 'machineSeconds' | 'units' | 'faults' | 'failure'> {
  jobs: JobSummary[];
  /** A deck that is not `complete` may hold jobs that are not listed. */
  decks: { name: string; jobs: number; complete: boolean }[];
}

export function jobsOf(entry: DeckEntry): JobReport[] {
  return [...entry.jobs.values()].sort((a, b) => a.index - b.index);
}

export class JobBook {
  readonly entries: readonly DeckEntry[];
  /** The installation's last report of itself. */
  report: InstallationReport | undefined;
  jobsSeen = 0;
  jobsEnded = 0;

  /** `client` starts every deck's id. */
  constructor(client: string, decks: readonly Deck[]) {
    this.entries = decks.map((deck, index) => ({ id: `${client}-${index + 1}`, deck, jobs: new Map(), delivered: 0 }));
  }

  /** Another client's job is ignored, and so is a late report of one that has ended. */
  noteJob(job: JobReport): void {
    const jobs = this.entries.find((entry) => entry.id === job.deck)?.jobs;
    if (!jobs || jobs.get(job.index)?.state === 'ended') return;
    if (!jobs.has(job.index)) this.jobsSeen++;
    if (job.state === 'ended') this.jobsEnded++;
    jobs.set(job.index, job);
  }

  noteProgress(entry: DeckEntry, { jobs, total }: DeckProgress): void {
    for (const job of jobs) this.noteJob(job);
    entry.total = total;
  }

  summary(failure?: string): Summary {
    const { machineSeconds = 0, units = {}, faults = { injected: 0 } } = this.report ?? {};
    const jobs = this.entries.flatMap(jobsOf).map(summarize);
    const decks = this.entries.map(({ deck, jobs, total }) => ({
      name: deck.name,
      jobs: jobs.size,
      complete: jobs.size === total,
    }));
    return { jobs, decks, machineSeconds, units, faults, failure };
  }
}

/** Key by key, so that their order in the file does not depend on the bus that the report came over. */
function summarize({ snumb, outcome, abort, message, source, startSeconds, endSeconds, paper }: JobReport): JobSummary {
  return { snumb, outcome, abort, message, source, startSeconds, endSeconds, paper };
}
