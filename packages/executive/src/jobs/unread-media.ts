// Decks and paper tapes are matched to jobs only by their order. If a job does not read its medium, the medium stays in
// the reader, and the next job would read it by mistake. So later jobs of the same submission are refused that reader.

import { type DeviceType, PaperTapeStatus, ReaderStatus } from '@gecos/devices';
import { hasStatus, isReady, Major, statusWord1, statusWord2, type Word } from '@gecos/ge600';
import type { Remark } from '@gecos/protocol';
import type { Site } from '@gecos/site';
import { type BatchJob, READER_CARDS } from './job.ts';
import type { FileUse } from './plan.ts';

/**
 * The most unread `$ READ` and `$ PPTR` cards that are remembered. Beyond it, the oldest of ended jobs are forgotten.
 */
const MAX_REMEMBERED = 1000;

/** A `$ READ` or `$ PPTR` whose medium has not been read. */
export interface Unread {
  job: BatchJob;
  line: number;
  type: DeviceType;
  /** The reader that holds the medium, or undefined while it could be any unit of the type. */
  unit: string | undefined;
  /** True if the job has released the reader without reading from it. */
  isUntouched: boolean;
}

/** A job that stops at a `~` and ends normally leaves the next batch to the next job, as its user meant it to. */
const blocksLaterJobs = ({ job, isUntouched }: Unread): boolean => isUntouched || job.failure !== undefined;

export class UnreadMedia {
  private readonly site: Site;
  cards: Unread[] = [];
  /** The readers that have read something, or have been found empty, since they were last released. */
  private readonly touched = new Map<string, 'done' | 'between-batches'>();

  constructor(site: Site) {
    this.site = site;
  }

  /**
   * Records that a card of the job asks for a reader. `unit` is the card's second field, which need not be a unit's
   * name.
   */
  expect(job: BatchJob, line: number, type: DeviceType, unit: string | undefined): void {
    // Skip the first card reader: it belongs to GEIN, and never holds a job's data deck.
    const units = this.site.units.filter((it) => it.type === type).slice(type === 'card-reader' ? 1 : 0);
    this.cards.push({ job, line, type, unit: units.find((it) => it.name === unit)?.name, isUntouched: false });
  }

  noteStatus(unit: string, type: DeviceType, status1: Word, status2: Word, remark: Remark | undefined): void {
    if (type !== 'card-reader' && type !== 'paper-tape') return;
    const isEmpty = hasStatus(status1, type === 'card-reader' ? ReaderStatus.hopperEmpty : PaperTapeStatus.noTape);
    const endedWell = isReady(status1) || statusWord1.major.get(status1) === Major.endOfFile;
    // A `~` card ends a read in the middle of a deck, and the rest of that deck stays in the reader after its release.
    if (hasStatus(status1, ReaderStatus.lastBatch) && remark?.deck?.ended === false)
      this.touched.set(unit, 'between-batches');
    else if (isEmpty || remark?.deck || (endedWell && statusWord2.read.get(status2))) this.touched.set(unit, 'done');
  }

  /** Called when the job releases the unit that it used for these files. */
  noteRelease(job: BatchJob, uses: readonly FileUse[], unit: string): void {
    const served = this.cards.filter((it) => it.job === job && uses.some(({ line }) => line === it.line));
    const reading = this.touched.get(unit);
    this.touched.delete(unit);
    if (reading === 'done') this.cards = this.cards.filter((it) => !served.includes(it));
    for (const card of served) {
      card.unit = unit;
      card.isUntouched = !reading && uses.some(({ name, line }) => line === card.line && name in READER_CARDS);
    }
  }

  noteEnd(job: BatchJob): void {
    const excess = this.cards.length - MAX_REMEMBERED;
    const isKept = (card: Unread, at: number): boolean =>
      card.job.report.state !== 'ended' || (blocksLaterJobs(card) && at >= excess);
    if (excess > 0 || this.cards.some((it) => it.job === job)) this.cards = this.cards.filter(isKept);
  }

  /**
   * Returns the reason to refuse the job this file, if its reader may hold the medium of an earlier job.
   */
  reasonToRefuse(job: BatchJob, { name, resource }: FileUse): string | undefined {
    const unit = resource?.sct?.unit.name;
    const isBlocking = (it: Unread): boolean =>
      it.type === READER_CARDS[name] &&
      (it.unit ?? unit) === unit &&
      blocksLaterJobs(it) &&
      it.job.number < job.number &&
      it.job.submission === job.submission;
    const card = this.cards.find(isBlocking);
    if (!card) return undefined;
    const { job: owner, line } = card;
    const medium = name === 'READ' ? 'deck' : 'tape';
    const failure = owner.failure ? `was ${owner.failure.outcome} before it read` : 'did not read';
    const fate = `job ${owner.snumb} ${failure} its ${medium} (${owner.place(line)})`;
    return `${fate}, so the next ${medium} in ${unit} may be that job's; fix it and run the jobs again`;
  }
}
