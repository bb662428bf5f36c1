// Divides one deck into jobs. Every card that is not blank belongs to some job, if only to one that is rejected for it,
// and a mistake in one job leaves the others alone.

import { BCD_GLYPHS, bcdText, CARD_COLUMNS, CHARACTERS_PER_WORD, Media, recordControl } from '@gecos/ge600';
import { MessageCode } from '@gecos/ios';
import { END_OF_DECK, readControlCard } from '../deck/control-card.ts';
import type { Batch } from '../files/records.ts';
import type { DeckName } from '../jobs/job.ts';
import { inMasterMode, type Routine } from '../slave/slave.ts';
import type { System } from '../system.ts';
import { type Card, JobReading } from './job-reading.ts';
import type { Spool } from './spool.ts';

/** Only a card that starts with one of these can be anything but data. */
const DOLLAR = BCD_GLYPHS.indexOf('$');
const STAR = BCD_GLYPHS.indexOf('*');

export class DeckReading {
  private readonly system: System;
  private readonly spool: Spool;
  private readonly deck: DeckName;
  private job: JobReading | undefined;
  private jobs = 0;

  constructor(system: System, spool: Spool, deck: DeckName) {
    this.system = system;
    this.spool = spool;
    this.deck = deck;
  }

  /** `lastFlaw` is what is wrong with the last of the cards, if anything is. */
  *take({ controls, addresses }: Batch, firstLine: number, lastFlaw: string | undefined): Routine {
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
      yield* this.takeCard({ control, at, line: firstLine + index, text, flaw });
    }
  }

  /** Rejects the job that is being read, or one that is made for the purpose. */
  *reject(line: number, cause: string): Routine {
    (this.job ?? (yield* this.begin(line))).reject(line, cause);
  }

  *end(): Routine {
    if (this.jobs === 0) yield* this.reject(1, 'the deck has no job; a job starts with $ SNUMB');
    yield* this.endJob(false);
    this.system.jobs.endDeck(this.deck.id, this.jobs);
  }

  private *takeCard(card: Card): Routine {
    const { text, line, flaw } = card;
    const isEnd = text?.startsWith(END_OF_DECK) ?? false;
    const found = text === undefined ? undefined : readControlCard(text, line);
    const control = found && this.job?.takesAsData(found) ? undefined : found;
    if (control?.name === 'SNUMB') {
      yield* this.endJob(false);
      yield* this.begin(line);
    } else if (!this.job && !flaw) {
      if (control?.name === 'COMMENT') this.system.console.tell(MessageCode.comment, control.text);
      if (isEnd || control?.name === 'COMMENT' || text?.trim() === '') return;
    }

    const job = this.job ?? (yield* this.begin(line));
    if (flaw) job.rejectCard(flaw);
    if (control?.name !== 'SNUMB' && !job.hasCards)
      job.reject(line, 'this card belongs to no job; a job starts with $ SNUMB');
    if (control) yield* job.takeControlCard(control, card);
    else if (!isEnd) yield* job.takeOtherCard(card);
    if (isEnd || control?.name === 'ENDJOB') yield* this.endJob(true);
  }

  private *begin(line: number): Routine<JobReading> {
    const job = yield* inMasterMode(this.system.jobs.add(this.deck, this.jobs++, line));
    this.job = new JobReading(this.system, this.spool, job);
    return this.job;
  }

  private *endJob(isClosed: boolean): Routine {
    const { job } = this;
    this.job = undefined;
    if (job) yield* job.end(isClosed);
  }
}
