// Splits one deck into jobs. Every card that is not blank goes to some job, even if that job exists only to be rejected
// for the card. An error in one job does not affect the others.

import { BatchJob, type DeckName, type JobTable, type OperatorConsole } from '@gecos/executive';
import { BCD_GLYPHS, bcdText, CARD_COLUMNS, CHARACTERS_PER_WORD, Media, recordControl } from '@gecos/ge600';
import { inMasterMode, type RecordBatch, type SlaveRoutine } from '@gecos/gefrc';
import { MessageCode } from '@gecos/ios';
import type { Task } from '@gecos/task';
import { END_OF_DECK, readControlCard } from '../deck/control-card.ts';
import type { Stations } from '../remote/stations.ts';
import type { EarlierFate, KeptDecks } from '../rescue/kept-decks.ts';
import type { InputCard, JobReader } from './job-reader.ts';
import type { Spool } from './spool.ts';

/** A card that starts with neither `$` nor `*` is always data. */
const DOLLAR = BCD_GLYPHS.indexOf('$');
const STAR = BCD_GLYPHS.indexOf('*');

interface DeckSplitterDependencies {
  console: OperatorConsole;
  jobs: JobTable;
  stations: Stations;
  decks: KeptDecks;
  createJobReader(spool: Spool, job: BatchJob, fate: EarlierFate | undefined): JobReader;
}

export class DeckSplitter {
  readonly deck: DeckName;
  /** The number of jobs that have been begun. */
  jobs = 0;
  private readonly deps: DeckSplitterDependencies;
  private readonly spool: Spool;
  private job: JobReader | undefined;

  constructor(deps: DeckSplitterDependencies, spool: Spool, deck: DeckName) {
    this.deps = deps;
    this.spool = spool;
    this.deck = deck;
  }

  /**
   * Takes a batch of cards. `lastFlaw` is the reader's complaint about the last of them, if it has one. If new jobs are
   * being held back, it stops at the next `$ SNUMB`, and returns that card's index.
   */
  *take(
    { controls, addresses }: RecordBatch,
    firstLine: number,
    lastFlaw: string | undefined,
  ): SlaveRoutine<number | undefined> {
    const { memory } = this.spool.slave;
    for (let index = 0; index < controls.length; index++) {
      const control = controls[index];
      const at = addresses[index];
      const flaw = index === controls.length - 1 ? lastFlaw : undefined;
      const isText = recordControl.media.get(control) === Media.bcdCard;
      const first = memory.character(at * CHARACTERS_PER_WORD);
      const isPlain = !flaw && (!isText || (first !== DOLLAR && first !== STAR));
      if (isPlain && this.job?.addData(control, at)) continue;
      const text = isText ? bcdText(memory, at, CARD_COLUMNS) : undefined;
      if (!(yield* this.takeCard({ control, at, line: firstLine + index, text, flaw }))) return index;
    }
    return undefined;
  }

  /** Rejects the job in which the deck breaks off. Between jobs, or in one that has ended before, it begins another. */
  *rejectRest(line: number, cause: string): SlaveRoutine {
    if (this.job?.isSkipped) this.job = undefined;
    this.jobs = Math.max(this.jobs, this.deps.decks.begunOf(this.deck.id));
    (this.job ?? (yield* this.begin(line))).reject(line, cause);
  }

  *end(): SlaveRoutine {
    if (this.jobs === 0) (yield* this.begin(1)).reject(1, 'the deck has no job; a job starts with $ SNUMB');
    yield* this.endJob(false);
    this.deps.jobs.endDeck(this.deck.id, this.jobs);
    this.deps.decks.noteRead(this.deck.id);
  }

  /** Returns false, having only ended the job before it, if the card begins a job that is held back. */
  private *takeCard(card: InputCard): SlaveRoutine<boolean> {
    const { text, line, flaw } = card;
    const isEnd = text?.startsWith(END_OF_DECK) ?? false;
    const found = text === undefined ? undefined : readControlCard(text, line);
    const control = found && this.job?.takesAsData(found) ? undefined : found;
    if (control?.name === 'SNUMB') {
      yield* this.endJob(false);
      if (this.deps.jobs.isHeld && this.deck.station === undefined) return false;
      yield* this.begin(line);
    } else if (!this.job && !flaw) {
      if (control?.name === 'COMMENT') this.deps.console.tell(MessageCode.comment, control.text);
      if (isEnd || control?.name === 'COMMENT' || text?.trim() === '') return true;
    }

    const job = this.job ?? (yield* this.begin(line));
    if (flaw) job.rejectCard(flaw);
    if (control?.name !== 'SNUMB' && !job.hasCards)
      job.reject(line, 'this card belongs to no job; a job starts with $ SNUMB');
    if (control) yield* job.takeControlCard(control, card);
    else if (!isEnd) yield* job.takeNonControlCard(card);
    if (isEnd || control?.name === 'ENDJOB') yield* this.endJob(true);
    return true;
  }

  private *begin(line: number): SlaveRoutine<JobReader> {
    const index = this.jobs++;
    const fate = this.deps.decks.fateOf(this.deck.id, index);
    // A job that ended before a cold boot is only scanned for its end, and does not enter the job table.
    const job =
      fate === 'ended' ? new BatchJob(this.deck, index, line, 0) : yield* inMasterMode(this.addJob(index, line));
    this.job = this.deps.createJobReader(this.spool, job, fate);
    return this.job;
  }

  private *addJob(index: number, line: number): Task<BatchJob> {
    const { deck } = this;
    const job = yield* this.deps.jobs.add(deck, index, line);
    this.deps.decks.noteBegun(job);
    if (deck.station !== undefined) this.deps.stations.expect(deck.station, job);
    return job;
  }

  private *endJob(isClosed: boolean): SlaveRoutine {
    const { job } = this;
    this.job = undefined;
    if (job) yield* job.end(isClosed);
  }
}
