// One job on its way in. After its first mistake nothing more is planned or spooled, but its cards are still followed,
// to find where it ends.

import type { Word } from '@gecos/ge600';
import { makeRecord } from '@gecos/ios';
import { spawn } from '@gecos/task';
import { asksForCopy, type ControlCard, continueCard, DeckError, isContinued } from '../deck/control-card.ts';
import { checkLastActivity, interpret, readSnumb } from '../deck/interpret.ts';
import type { FileUse } from '../deck/plan.ts';
import { MAX_BAD_CARDS } from '../files/card-input.ts';
import { FileProblem, fileOf, put } from '../files/records.ts';
import { account } from '../jobs/accounts.ts';
import type { Job } from '../jobs/job.ts';
import { runJob } from '../jobs/run-job.ts';
import { inMasterMode, type Routine } from '../slave/slave.ts';
import type { System } from '../system.ts';
import type { Spool } from './spool.ts';

const MAX_CONTROL_CARDS = 2000;

export interface Card {
  /** Its record control word, and where it is in GEIN's memory. */
  control: Word;
  at: number;
  line: number;
  /** Nothing for a binary card. */
  text: string | undefined;
  /** What the reader found wrong with it. */
  flaw: string | undefined;
}

export class JobReading {
  private readonly system: System;
  private readonly spool: Spool;
  private readonly job: Job;
  private readonly problems: string[] = [];
  /** A card that ended with a comma, and so waits for the next. */
  private held: ControlCard | undefined;
  /** The $ DATA card whose data is coming. */
  private data: { line: number; copy: boolean } | undefined;
  /** That file, until its first card has come. */
  private unbegun: FileUse | undefined;
  private controlCards = 0;
  private dataCards = 0;

  constructor(system: System, spool: Spool, job: Job) {
    this.system = system;
    this.spool = spool;
    this.job = job;
  }

  /** Under COPY a control card is data. A `$ DATA` that ends in a comma is still waiting for its `$ ETC`. */
  takesAsData({ name }: ControlCard): boolean {
    const { data, held } = this;
    return name !== 'ENDCOPY' && (held ? name !== 'ETC' && asksForCopy(held) : (data?.copy ?? false));
  }

  get hasCards(): boolean {
    return this.controlCards > 0;
  }

  /** Only the first mistake is told, since it may well be the cause of the rest. */
  reject(line: number, cause: string): void {
    if (this.problems.length === 0) this.problems.push(`${this.job.place(line)}: ${cause}`);
  }

  rejectCard(flaw: string): void {
    if (this.problems.length < MAX_BAD_CARDS) this.problems.push(flaw);
  }

  /** The quick way for a data card. False if it has to go by `takeOtherCard`. */
  addData(control: Word, at: number): boolean {
    if (!this.data || this.unbegun) return false;
    if (this.problems.length === 0 && !this.spool.data.output.add(control, this.spool.slave.memory, at)) return false;
    this.dataCards++;
    return true;
  }

  *takeOtherCard({ control, at, line, text }: Card): Routine {
    yield* this.releaseHeld();
    if (!this.data && text?.trim() !== '') yield* this.beginImpliedData(line);
    if (this.data) {
      if (this.unbegun) this.unbegun.firstLine = line;
      this.unbegun = undefined;
      this.dataCards++;
      yield* this.attempt(line, put(this.spool.data.output, control, this.spool.slave.memory, at));
    } else if (text?.trim() !== '') {
      this.system.unread.noteStrayCard(this.job, text ?? '', line);
      this.reject(line, 'this is not a control card, and no $ DATA comes before it');
    }
  }

  *takeControlCard(card: ControlCard, { control, at }: Card): Routine {
    const { held, spool } = this;
    if (++this.controlCards > MAX_CONTROL_CARDS) {
      this.reject(card.line, `a job has ${MAX_CONTROL_CARDS} control cards at most`);
    } else {
      yield* this.keepingControlCards(card.line, this.list(control, at));
    }
    if (held && card.name === 'ETC') {
      this.held = continueCard(held, card);
    } else {
      yield* this.releaseHeld();
      const endsCopy = this.data?.copy && card.name === 'ENDCOPY';
      this.data = undefined;
      yield* this.attempt(card.line, spool.data.close());
      this.held = endsCopy ? undefined : card;
    }
    if (this.held && !isContinued(this.held)) yield* this.releaseHeld();
  }

  *end(isClosed: boolean): Routine {
    const { system, spool, job } = this;
    const { line } = job;
    yield* this.releaseHeld();
    if (this.data?.copy) this.reject(this.data.line, 'this $ DATA has COPY, and no $ ENDCOPY follows');
    if (!isClosed) this.reject(line, `job ${job.snumb} has no $ ENDJOB`);
    yield* this.attempt(line, this.finishPlan());
    yield* spool.data.abandon();
    yield* this.keepingControlCards(line, spool.controlCards.close());

    if (this.problems.length > 0) job.fail('rejected', this.problems.join('\n'));
    const counts = { snumb: job.snumb, controlCards: this.controlCards, dataCards: this.dataCards };
    yield* inMasterMode(account(system, makeRecord('input', system.room.now(), counts)));
    spawn(runJob(system, job));
  }

  /** GMAP's source and EXECUTE's data need no `$ DATA`. */
  private *beginImpliedData(line: number): Routine {
    const activity = this.job.plan.activities.at(-1);
    const code = activity?.program.dataCode;
    if (!code || activity.files.some((it) => it.code === code)) return;
    this.held = { line, name: 'DATA', word: 'DATA', text: code };
    yield* this.releaseHeld();
  }

  private *finishPlan(): Routine {
    checkLastActivity(this.job.plan);
    yield* this.spool.data.close();
  }

  private *releaseHeld(): Routine {
    const card = this.held;
    this.held = undefined;
    if (!card) return;
    this.system.unread.noteCard(this.job, card);
    if (card.name === 'DATA') this.data = { line: card.line, copy: asksForCopy(card) };
    if (card.name !== 'SNUMB') return yield* this.attempt(card.line, this.obey(card));
    // Even a job that is rejected should be known by its name.
    try {
      this.job.report.snumb = readSnumb(card);
    } catch (error) {
      this.note(card.line, error);
    }
    this.system.jobs.update(this.job, 'reading');
  }

  private *obey(card: ControlCard): Routine {
    const use = interpret(card, this.job, this.system);
    if (!use?.holding || card.name !== 'DATA') return;
    this.unbegun = use;
    use.holding.file = yield* this.spool.data.open();
  }

  private *list(control: Word, at: number): Routine {
    const { controlCards, slave } = this.spool;
    if (this.controlCards === 1) this.job.controlCards = yield* controlCards.open();
    if (controlCards.file) yield* put(controlCards.output, control, slave.memory, at);
  }

  /** The control cards are kept for the listing even when the job is rejected, unless their own file fails. */
  private *keepingControlCards(line: number, work: Routine): Routine {
    const { job, spool, system } = this;
    try {
      yield* work;
    } catch (error) {
      this.note(line, error);
      yield* spool.controlCards.abandon();
      if (job.controlCards) system.space.release(job.controlCards);
      job.controlCards = undefined;
    }
  }

  private *attempt(line: number, work: Routine): Routine {
    try {
      if (this.problems.length === 0) yield* work;
    } catch (error) {
      this.note(line, error);
    }
  }

  private note(line: number, error: unknown): void {
    if (error instanceof DeckError) this.reject(error.line, error.message);
    else if (error instanceof FileProblem) {
      const cause = this.system.remarks.explain(fileOf(this.spool.program, error.fileCode), error.message);
      this.reject(line, `the job cannot be spooled: ${cause}`);
    } else throw error;
  }
}
