// Decks and paper tapes are matched to jobs only by their order. When a job fails before it has read its medium, the
// medium stays in the reader, and the next job would take it for its own. So the later jobs of the same submission are
// refused that reader.

import { type DeviceType, PaperTapeStatus, ReaderStatus } from '@gecos/devices';
import { hasStatus, isReady, Major, statusWord1, statusWord2, type Word } from '@gecos/ge600';
import type { Remark } from '@gecos/protocol';
import type { Site } from '@gecos/site';
import type { BatchJob } from './job.ts';
import type { FileUse } from './plan.ts';

/** Beyond this, the oldest cards of jobs that have ended are forgotten. */
const MAX_REMEMBERED = 1000;

export const READER_CARDS: Partial<Record<string, DeviceType>> = { READ: 'card-reader', PPTR: 'paper-tape' };

/** A `$ READ` or `$ PPTR` whose medium has not been read. */
interface Unread {
  job: BatchJob;
  line: number;
  type: DeviceType;
  /** Undefined while it could be any unit of the type. */
  unit: string | undefined;
}

export class UnreadMedia {
  private readonly site: Site;
  private cards: Unread[] = [];
  /** The units that have read, or been found empty, since their last release. */
  private readonly touched = new Set<string>();

  constructor(site: Site) {
    this.site = site;
  }

  /** Records that a card of the job asks for a reader. `unit` is the name on the card, which may be no unit's. */
  expect(job: BatchJob, line: number, type: DeviceType, unit: string | undefined): void {
    // The first card reader is GEIN's, and has no job's deck.
    const units = this.site.units.filter((it) => it.type === type).slice(type === 'card-reader' ? 1 : 0);
    this.cards.push({ job, line, type, unit: units.find((it) => it.name === unit)?.name });
  }

  noteStatus(unit: string, type: DeviceType, status1: Word, status2: Word, remark: Remark | undefined): void {
    if (type !== 'card-reader' && type !== 'paper-tape') return;
    const isEmpty = hasStatus(status1, type === 'card-reader' ? ReaderStatus.hopperEmpty : PaperTapeStatus.noTape);
    const endedWell = isReady(status1) || statusWord1.major.get(status1) === Major.endOfFile;
    // A `~` stops a read in mid-deck, and the rest of the deck outlasts the release.
    if (hasStatus(status1, ReaderStatus.lastBatch) && remark?.deck?.ended === false) this.touched.delete(unit);
    else if (isEmpty || remark?.deck || (endedWell && statusWord2.read.get(status2))) this.touched.add(unit);
  }

  /** The job gives up the unit that it had for these files. */
  noteRelease(job: BatchJob, uses: readonly FileUse[], unit: string): void {
    const served = this.cards.filter((it) => it.job === job && uses.some(({ line }) => line === it.line));
    if (this.touched.delete(unit)) this.cards = this.cards.filter((it) => !served.includes(it));
    else for (const card of served) card.unit = unit;
  }

  noteEnd(job: BatchJob): void {
    const excess = this.cards.length - MAX_REMEMBERED;
    const isKept = (card: Unread, at: number): boolean =>
      card.job.report.state !== 'ended' || (card.job.failure !== undefined && at >= excess);
    if (excess > 0 || this.cards.some((it) => it.job === job)) this.cards = this.cards.filter(isKept);
  }

  /** Why the job may not have this file, if it may not. */
  reasonToRefuse(job: BatchJob, { name, resource }: FileUse): string | undefined {
    const unit = resource?.sct?.unit.name;
    const isInTheWay = (it: Unread): boolean =>
      it.type === READER_CARDS[name] &&
      (it.unit ?? unit) === unit &&
      it.job.failure !== undefined &&
      it.job.number < job.number &&
      it.job.submission === job.submission;
    const card = this.cards.find(isInTheWay);
    if (!card) return undefined;
    const { job: owner, line } = card;
    const medium = name === 'READ' ? 'deck' : 'tape';
    const fate = `job ${owner.snumb} was ${owner.failure?.outcome} before it read its ${medium} (${owner.place(line)})`;
    return `${fate}, so the next ${medium} in ${unit} may be that job's; fix it and run the jobs again`;
  }
}
