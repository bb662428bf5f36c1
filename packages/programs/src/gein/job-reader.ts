// Reads the cards of one job. After the first error it stops planning and spooling, but still scans the cards to find
// the end of the job.

import type {
  Accounts,
  BatchJob,
  FileUse,
  JobRunner,
  JobTable,
  Platform,
  RemarkLog,
  StorageSpace,
  UnreadMedia,
} from '@gecos/executive';
import type { Word } from '@gecos/ge600';
import { FileError, fileOf, inMasterMode, MAX_BAD_CARDS, putRecord, type SlaveRoutine } from '@gecos/gefrc';
import type { Site } from '@gecos/site';
import { spawn } from '@gecos/task';
import type { ProgramLibrary } from '../activities/catalogue.ts';
import {
  asksForCopy,
  type ControlCard,
  continueCard,
  DeckError,
  isContinued,
  MAX_CARD_CHARACTERS,
} from '../deck/control-card.ts';
import { Planner } from '../deck/planner.ts';
import type { EarlierFate } from '../rescue/kept-decks.ts';
import { DeckText } from '../rescue/text-outputs.ts';
import { applyControlCard, applySnumb } from './apply-card.ts';
import { noteReaderCard, noteStrayCard } from './reader-cards.ts';
import type { Spool } from './spool.ts';

const MAX_CONTROL_CARDS = 2000;

export interface InputCard {
  /** The card's record control word, and its address in GEIN's memory. */
  control: Word;
  at: number;
  line: number;
  /** Undefined for a binary card. */
  text: string | undefined;
  /** The reader's complaint about the card, if any. */
  flaw: string | undefined;
}

interface JobReaderDependencies {
  site: Site;
  platform: Platform;
  remarks: RemarkLog;
  library: ProgramLibrary;
  space: StorageSpace;
  jobs: JobTable;
  unread: UnreadMedia;
  accounts: Accounts;
  jobRunner: JobRunner;
}

export class JobReader {
  private readonly deps: JobReaderDependencies;
  private readonly spool: Spool;
  private readonly job: BatchJob;
  private readonly fate: EarlierFate | undefined;
  /** The job's cards, if a cold boot may keep it from running. */
  private readonly copy: DeckText | undefined;
  private readonly planner: Planner;
  private readonly problems: string[] = [];
  /** A control card whose fields end with a comma. It is held until the next card, which may be a `$ ETC`. */
  private held: ControlCard | undefined;
  /** The `$ DATA` card whose data cards are being read, or the first `$ OBJECT` of several decks in a row. */
  private data: { line: number; copy: boolean; isObject?: boolean } | undefined;
  /** The file of that `$ DATA`, until its first data card arrives. */
  private emptyFile: FileUse | undefined;
  private controlCards = 0;
  private dataCards = 0;

  constructor(deps: JobReaderDependencies, spool: Spool, job: BatchJob, fate: EarlierFate | undefined) {
    this.deps = deps;
    this.spool = spool;
    this.job = job;
    this.fate = fate;
    this.copy = fate && fate !== 'ended' ? new DeckText() : undefined;
    this.planner = new Planner(job.plan);
  }

  /** True for a job that ended before a cold boot. Its cards are only scanned. */
  get isSkipped(): boolean {
    return this.fate === 'ended';
  }

  private get isSpooling(): boolean {
    return this.problems.length === 0 && !this.isSkipped;
  }

  /** Returns true if the control card counts as data under COPY. A held `$ DATA` may still be continued by `$ ETC`. */
  takesAsData({ name }: ControlCard): boolean {
    const { data, held } = this;
    return name !== 'ENDCOPY' && (held ? name !== 'ETC' && asksForCopy(held) : (data?.copy ?? false));
  }

  get hasCards(): boolean {
    return this.controlCards > 0;
  }

  /** Records an error. Only the first is reported, since it is often the cause of the rest. */
  reject(line: number, cause: string): void {
    if (this.problems.length === 0) this.problems.push(`${this.job.place(line)}: ${cause}`);
  }

  rejectCard(flaw: string): void {
    if (this.problems.length < MAX_BAD_CARDS) this.problems.push(flaw);
  }

  /** The fast path for a data card. Returns false if the card must go through `takeNonControlCard`. */
  addData(control: Word, at: number): boolean {
    if (!this.data || this.emptyFile) return false;
    const { memory } = this.spool.slave;
    if (this.isSpooling && !this.spool.data.output.add(control, memory, at)) return false;
    this.copy?.add(control, memory, at);
    this.dataCards++;
    return true;
  }

  *takeNonControlCard({ control, at, line, text }: InputCard): SlaveRoutine {
    this.copy?.add(control, this.spool.slave.memory, at);
    yield* this.releaseHeld();
    if (!this.data && text?.trim() !== '') yield* this.beginImpliedData(line);
    if (this.data) {
      if (this.emptyFile) this.emptyFile.firstLine = line;
      this.emptyFile = undefined;
      this.dataCards++;
      yield* this.attempt(line, putRecord(this.spool.data.output, control, this.spool.slave.memory, at));
    } else if (text?.trim() !== '' && !this.isSkipped) {
      noteStrayCard(this.deps.unread, this.job, text ?? '', line);
      const opener = text === undefined ? '$ OBJECT or $ DATA' : '$ DATA';
      this.reject(line, `this is not a control card, and no ${opener} comes before it`);
    }
  }

  *takeControlCard(card: ControlCard, { control, at }: InputCard): SlaveRoutine {
    const { held, spool } = this;
    this.copy?.add(control, spool.slave.memory, at);
    if (++this.controlCards > MAX_CONTROL_CARDS) {
      this.reject(card.line, `a job has ${MAX_CONTROL_CARDS} control cards at most`);
    } else if (!this.isSkipped) {
      yield* this.withControlCardFile(card.line, this.spoolControlCard(control, at));
    }
    if (card.name === 'OBJECT' || card.name === 'DKEND') return yield* this.takeDeckCard(card, control, at);
    if (held && card.name === 'ETC') {
      this.held = continueCard(held, card);
      if (this.held.text.length > MAX_CARD_CHARACTERS)
        this.reject(held.line, `a card with its $ ETCs has ${MAX_CARD_CHARACTERS} characters at most`);
    } else {
      yield* this.releaseHeld();
      const endsCopy = this.data?.copy && card.name === 'ENDCOPY';
      this.data = undefined;
      yield* this.attempt(card.line, spool.data.close());
      this.held = endsCopy ? undefined : card;
    }
    if (this.held && !isContinued(this.held)) yield* this.releaseHeld();
  }

  *end(isClosed: boolean): SlaveRoutine {
    const { spool, job } = this;
    const { line } = job;
    if (this.isSkipped) return;
    yield* this.releaseHeld();
    if (this.data?.copy) this.reject(this.data.line, 'this $ DATA has COPY, and no $ ENDCOPY follows');
    if (!isClosed) this.reject(line, `job ${job.snumb} has no $ ENDJOB`);
    yield* this.attempt(line, this.finishPlan());
    yield* spool.data.abandon();
    yield* this.withControlCardFile(line, spool.controlCards.close());

    if (this.fate === 'started') this.setAside('it had started, and is not run again');
    else if (this.fate && job.usesReader)
      this.setAside('the readers have gone back to their first media, so it is not run');
    if (this.problems.length > 0) job.fail('rejected', this.problems.join('\n'));
    const counts = { snumb: job.snumb, controlCards: this.controlCards, dataCards: this.dataCards };
    if (!job.hasInputRecord) yield* inMasterMode(this.deps.accounts.add('input', counts));
    spawn(this.deps.jobRunner.run(job));
  }

  /** Spools a `$ OBJECT` or a `$ DKEND` on R*, with the cards between them. It is the loader that checks the decks. */
  private *takeDeckCard({ name, line }: ControlCard, control: Word, at: number): SlaveRoutine {
    const { data, slave } = this.spool;
    yield* this.releaseHeld();
    if (!this.data?.isObject) {
      if (name === 'DKEND') this.reject(line, '$ DKEND has no $ OBJECT before it');
      this.data = { line, copy: false, isObject: true };
      this.emptyFile = undefined;
      yield* this.attempt(line, this.beginDecks(line));
    }
    yield* this.attempt(line, putRecord(data.output, control, slave.memory, at));
  }

  private *beginDecks(line: number): SlaveRoutine {
    yield* this.spool.data.close();
    this.planner.addDecks(line).file = yield* this.spool.data.open();
  }

  /** Aborts the job before it runs, and keeps its cards for its user. */
  private setAside(why: string): void {
    const { job, deps } = this;
    const path = deps.platform.setAside(`${job.snumb}.job`, (this.copy as DeckText).text);
    job.abort(job.line, { code: 'CB', detail: `${why}; its deck is ${path}` });
    deps.platform.notify(`${job.report.source}: job ${job.snumb}: ${why}; its deck is ${path}`);
  }

  /** Acts as if there were a `$ DATA` card, which may be omitted before GMAP's source and EXECUTE's data. */
  private *beginImpliedData(line: number): SlaveRoutine {
    const activity = this.job.plan.activities.at(-1);
    const code = this.planner.program?.dataCode;
    if (!code || activity?.files.some((it) => it.code === code)) return;
    this.held = { line, name: 'DATA', word: 'DATA', text: code };
    yield* this.releaseHeld();
  }

  private *finishPlan(): SlaveRoutine {
    this.planner.checkLastActivity();
    this.planner.loader.requireNoneWaiting();
    yield* this.spool.data.close();
  }

  private *releaseHeld(): SlaveRoutine {
    const card = this.held;
    this.held = undefined;
    if (!card) return;
    if (card.name === 'DATA') this.data = { line: card.line, copy: asksForCopy(card) };
    if (this.isSkipped) return;
    noteReaderCard(this.deps.unread, this.job, card);
    if (card.name !== 'SNUMB') return yield* this.attempt(card.line, this.applyCard(card));
    // Read the SNUMB even after an error, so that a rejected job is still reported under its name.
    try {
      applySnumb(card, this.job);
    } catch (error) {
      this.rejectForError(card.line, error);
    }
    this.deps.jobs.update(this.job, 'reading');
  }

  private *applyCard(card: ControlCard): SlaveRoutine {
    const use = applyControlCard(card, this.job, this.planner, this.deps.site, this.deps.library);
    if (!use?.resource || card.name !== 'DATA') return;
    this.emptyFile = use;
    use.resource.file = yield* this.spool.data.open();
  }

  private *spoolControlCard(control: Word, at: number): SlaveRoutine {
    const { controlCards, slave } = this.spool;
    if (this.controlCards === 1) this.job.controlCards = yield* controlCards.open();
    if (controlCards.file) yield* putRecord(controlCards.output, control, slave.memory, at);
  }

  /**
   * Does I/O on the file of control cards. That file is kept for the listing even of a rejected job, unless the I/O
   * fails.
   */
  private *withControlCardFile(line: number, work: SlaveRoutine): SlaveRoutine {
    const { job, spool } = this;
    try {
      yield* work;
    } catch (error) {
      this.rejectForError(line, error);
      yield* spool.controlCards.abandon();
      if (job.controlCards) this.deps.space.release(job.controlCards);
      job.controlCards = undefined;
    }
  }

  private *attempt(line: number, work: SlaveRoutine): SlaveRoutine {
    try {
      if (this.isSpooling) yield* work;
    } catch (error) {
      this.rejectForError(line, error);
    }
  }

  private rejectForError(line: number, error: unknown): void {
    if (error instanceof DeckError) this.reject(error.line, error.message);
    else if (error instanceof FileError) {
      const cause = this.deps.remarks.explain(fileOf(this.spool.program, error.fileCode), error.message);
      this.reject(line, `the job cannot be spooled: ${cause}`);
    } else throw error;
  }
}
