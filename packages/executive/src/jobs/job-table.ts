// The jobs that are in the system, and the reports of those that have left it.

import type { DeviceSct, Program } from '@gecos/ios';
import type { JobReport } from '@gecos/protocol';
import { Signal, type Task } from '@gecos/task';
import type { OperatorConsole } from '../gepop/console.ts';
import type { Platform } from '../machine/platform.ts';
import { SECOND } from '../machine/waits.ts';
import type { AllocationScheduler } from '../resources/allocation-scheduler.ts';
import type { Peripherals } from '../resources/peripherals.ts';
import { BatchJob, type DeckName } from './job.ts';
import type { UnreadMedia } from './unread-media.ts';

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

interface JobTableDependencies {
  platform: Platform;
  peripherals: Peripherals;
  scheduler: AllocationScheduler;
  console: OperatorConsole;
  unread: UnreadMedia;
}

export class JobTable {
  /** In the order in which they were read. */
  readonly active: BatchJob[] = [];
  /** The last few that have left the system, for those who watch it. */
  readonly lastEnded: JobReport[] = [];
  readonly decks = new Map<string, DeckRecord>();
  private readonly deps: JobTableDependencies;
  private readonly changed = new Signal();
  private readonly isShared: boolean;
  private count = 0;

  /** With `isShared`, decks come from several people, and one's listings do not wait for another's. */
  constructor(deps: JobTableDependencies, isShared: boolean) {
    this.deps = deps;
    this.isShared = isShared;
  }

  /** GEOT has work, at the end of which it will free space. */
  get isPrinting(): boolean {
    return this.printable() !== undefined;
  }

  of(program: Program): BatchJob | undefined {
    return this.active.find((job) => job.process?.program === program);
  }

  holderOf(sct: DeviceSct): BatchJob | undefined {
    return this.active.find(({ plan }) => plan.resources.some((resource) => resource.sct === sct));
  }

  *add(deck: DeckName, index: number, line: number): Task<BatchJob> {
    yield* this.changed.until(() => this.active.length < MAX_JOBS_IN_SYSTEM);
    yield* this.deps.console.waitForBacklog();
    const job = new BatchJob(deck, index, line, this.deps.platform.now() / SECOND);
    job.number = ++this.count;
    this.active.push(job);
    const record = this.decks.get(deck.id) ?? { jobs: [] };
    record.jobs.push(job.report);
    this.decks.set(deck.id, record);
    return job;
  }

  update(job: BatchJob, state: JobReport['state']): void {
    job.report.state = state;
    this.deps.platform.announce({ kind: 'job', job: copyReport(job.report) });
    this.changed.notify();
  }

  *nextToPrint(): Task<BatchJob> {
    yield* this.deps.scheduler.passed.until(() => this.isPrinting);
    return this.printable() as BatchJob;
  }

  end(job: BatchJob): void {
    Object.assign(job.report, { outcome: 'normal', endSeconds: this.deps.platform.now() / SECOND }, job.failure);
    this.active.splice(this.active.indexOf(job), 1);
    this.update(job, 'ended');
    if (this.lastEnded.push(job.report) > ENDED_JOBS_SHOWN) this.lastEnded.shift();
    this.deps.unread.noteEnd(job);
    this.deps.scheduler.requestPass();
  }

  endDeck(id: string, total: number): void {
    this.decks.set(id, { jobs: this.decks.get(id)?.jobs ?? [], total });
    this.deps.platform.announce({ kind: 'deck', deck: id, total });
    for (const [old] of this.decks) {
      if (this.decks.size <= MAX_DECKS_REMEMBERED) break;
      if (!this.active.some((job) => job.report.deck === old)) this.decks.delete(old);
    }
  }

  /** A job whose SYSOUT has cards stays back while no punch is in service, so that it holds up no other deck's listings. */
  waitsForPunch({ report, sysout, isCancelled }: BatchJob): boolean {
    const { peripherals } = this.deps;
    const isAwaited = (): boolean =>
      peripherals.forJobs('card-punch').length === 0 && peripherals.awaited('card-punch').length > 0;
    return report.state === 'printing' && !isCancelled && sysout.reports.some((it) => it.isPunched) && isAwaited();
  }

  /** Listings come out in the order of the deck, whichever job ends first. */
  private printable(): BatchJob | undefined {
    const isAhead = (other: BatchJob, job: BatchJob): boolean =>
      !this.isShared || other.report.deck === job.report.deck;
    return this.active.find(
      (job) =>
        job.report.state === 'printing' &&
        !this.waitsForPunch(job) &&
        this.active.find((other) => isAhead(other, job)) === job,
    );
  }
}

/** A message is never changed once it has been published. */
export function copyReport(report: JobReport): JobReport {
  return { ...report, paper: [...report.paper] };
}
