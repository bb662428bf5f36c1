// The jobs that are in the system, and the reports of those that have left it.

import type { DeviceSct, Program } from '@gecos/ios';
import type { JobReport } from '@gecos/protocol';
import { Signal, type Task } from '@gecos/task';
import { SECOND, type System } from '../system.ts';
import { type DeckName, Job } from './job.ts';

/** GEIN reads no further ahead than this. */
export const MAX_JOBS_IN_SYSTEM = 32;

/** An installation that stays up forgets the oldest finished decks beyond these. */
const MAX_DECKS_REMEMBERED = 10_000;

const ENDED_JOBS_SHOWN = 20;

export interface DeckRecord {
  jobs: JobReport[];
  /** Known once the deck has been read. */
  total?: number;
}

export class JobTable {
  /** In the order in which they were read. */
  readonly active: Job[] = [];
  /** The last few that have left the system, for those who watch it. */
  readonly lastEnded: JobReport[] = [];
  readonly decks = new Map<string, DeckRecord>();
  /** How much of each printer's paper has been given to jobs, in bytes. */
  readonly paperTorn = new Map<string, number>();
  /** The units that may still hold the paper or the medium of a job that has left them. */
  readonly uncleared = new Set<string>();
  private readonly system: System;
  private readonly changed = new Signal();
  private readonly isShared: boolean;
  private count = 0;

  /** With `isShared`, decks come from several people, and one's listings do not wait for another's. */
  constructor(system: System, isShared: boolean) {
    this.system = system;
    this.isShared = isShared;
  }

  /** GEOT has work, at the end of which it will free space. */
  get isPrinting(): boolean {
    return this.printable() !== undefined;
  }

  of(program: Program): Job | undefined {
    return this.active.find((job) => job.process?.program === program);
  }

  holderOf(sct: DeviceSct): Job | undefined {
    return this.active.find(({ plan }) => plan.holdings.some((holding) => holding.sct === sct));
  }

  *add(deck: DeckName, index: number, line: number): Task<Job> {
    yield* this.changed.until(() => this.active.length < MAX_JOBS_IN_SYSTEM);
    yield* this.system.console.caughtUp();
    const job = new Job(deck, index, line, this.system.room.now() / SECOND);
    job.number = ++this.count;
    this.active.push(job);
    if (deck.station !== undefined) this.system.stations.expect(deck.station, job);
    const record = this.decks.get(deck.id) ?? { jobs: [] };
    record.jobs.push(job.report);
    this.decks.set(deck.id, record);
    return job;
  }

  update(job: Job, state: JobReport['state']): void {
    job.report.state = state;
    this.system.room.announce({ kind: 'job', job: copyOf(job.report) });
    this.changed.notify();
  }

  *nextToPrint(): Task<Job> {
    yield* this.system.allocator.passed.until(() => this.isPrinting);
    return this.printable() as Job;
  }

  end(job: Job): void {
    Object.assign(job.report, { outcome: 'normal', endSeconds: this.system.room.now() / SECOND }, job.failure);
    this.active.splice(this.active.indexOf(job), 1);
    this.update(job, 'ended');
    if (this.lastEnded.push(job.report) > ENDED_JOBS_SHOWN) this.lastEnded.shift();
    this.system.unread.noteEnd(job);
    this.system.allocator.enable();
    this.system.stations.changed();
  }

  endDeck(id: string, total: number): void {
    this.decks.set(id, { jobs: this.decks.get(id)?.jobs ?? [], total });
    this.system.room.announce({ kind: 'deck', deck: id, total });
    for (const [old] of this.decks) {
      if (this.decks.size <= MAX_DECKS_REMEMBERED) break;
      if (!this.active.some((job) => job.report.deck === old)) this.decks.delete(old);
    }
  }

  /** A job whose SYSOUT has cards stays back while no punch is in service, so that it holds up no other deck's listings. */
  waitsForPunch({ report, sysout, isCancelled }: Job): boolean {
    const { peripherals } = this.system;
    const isAwaited = (): boolean =>
      peripherals.forJobs('card-punch').length === 0 && peripherals.awaited('card-punch').length > 0;
    return report.state === 'printing' && !isCancelled && sysout.reports.some((it) => it.isPunched) && isAwaited();
  }

  /** Listings come out in the order of the deck, whichever job ends first. */
  private printable(): Job | undefined {
    const isAhead = (other: Job, job: Job): boolean => !this.isShared || other.report.deck === job.report.deck;
    return this.active.find(
      (job) =>
        job.report.state === 'printing' &&
        !this.waitsForPunch(job) &&
        this.active.find((other) => isAhead(other, job)) === job,
    );
  }
}

/** A message is never changed once it has been published. */
export function copyOf(report: JobReport): JobReport {
  return { ...report, paper: [...report.paper] };
}
