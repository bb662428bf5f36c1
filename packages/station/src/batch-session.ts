// The work of a station during one call: it sends decks, and fetches their output in the same order.

import type { DeckSource, RunOutput, RunSummary } from '@gecos/client';
import { InstallationError, unlessAborted } from '@gecos/installation';
import { copyToTemporaryFile, deckLines, nameOnLine } from './cards.ts';
import type { OutputDelivery } from './delivery.ts';
import type { BatchStation } from './station.ts';

/**
 * Output is fetched after this many decks, because the site holds only a limited number of decks and listings for all
 * its stations.
 */
const DECKS_PER_ROUND = 64;

const REFUSALS: Readonly<Record<string, string>> = {
  DSK: 'the discs have no room for it',
  ERR: 'it could not be written to a disc',
  FUL: 'too many decks are waiting',
  FMT: 'a block of it was damaged on the way',
};

const FORGOTTEN = 'the site no longer knows of some of the jobs; their listings were printed there';

type DeckSummary = RunSummary['decks'][number];

export class BatchSession {
  readonly decks: DeckSummary[] = [];
  /** The number of jobs whose output did not reach the user, and so was left at the site. */
  kept = 0;
  /** Messages about output that the site could not supply. A loss does not stop the other jobs from being fetched. */
  readonly losses: Set<string>;
  private hasUnfetched = false;
  private hasCutListing = false;
  private onlyNew = false;
  private readonly station: BatchStation;
  private readonly delivery: OutputDelivery;
  private readonly output: RunOutput;

  constructor(station: BatchStation, delivery: OutputDelivery, output: RunOutput) {
    this.station = station;
    this.delivery = delivery;
    this.losses = delivery.losses;
    this.output = output;
  }

  /** True if the site still has output for this station that the user has not received. */
  get hasOutputLeft(): boolean {
    return this.hasUnfetched || this.hasCutListing || this.kept > 0;
  }

  /**
   * Fetches the output that earlier calls left at the site. With `onlyNew`, it skips jobs that an earlier call has
   * already reported.
   */
  async fetchEarlier(onlyNew: boolean): Promise<void> {
    if (!(await this.station.hasJobs())) return;
    this.onlyNew = onlyNew;
    this.hasUnfetched = true;
    await this.fetch([]);
  }

  async runDecks(decks: readonly DeckSource[], cut: boolean): Promise<void> {
    const summaries = decks.map(({ name }) => ({ name, jobs: 0, complete: false }));
    const sent: DeckSummary[] = [];
    this.decks.push(...summaries);
    for (const [index, deck] of decks.entries()) {
      const refusal = await this.send(deck, cut);
      if (refusal === undefined) {
        this.hasUnfetched = true;
        sent.push(summaries[index]);
      }
      if (refusal !== undefined || sent.length === DECKS_PER_ROUND) await this.fetch(sent.splice(0));
      if (refusal !== undefined) {
        const cause = REFUSALS[refusal] ?? 'it gave no known reason';
        throw new InstallationError(`${deck.name}: the site refused the deck: ${cause} (TERMINATED ${refusal})`);
      }
    }
    await this.fetch(sent);
  }

  private async send(deck: DeckSource, cut: boolean): Promise<string | undefined> {
    const name = nameOnLine(deck);
    const file = await unlessAborted(copyToTemporaryFile(deck), this.station.call.ended);
    try {
      return await this.station.send(name, deckLines(file, name, cut));
    } finally {
      file.close();
    }
  }

  /**
   * Fetches all pending output. Every deck has at least one job, even if that is rejected, so each new deck id in the
   * output belongs to the next deck in `sent`. A site that is far ahead of its station forgets jobs whose listings it
   * printed itself, which leaves gaps in the sequence.
   */
  private async fetch(sent: DeckSummary[]): Promise<void> {
    const { station, delivery } = this;
    let job = await station.fetch(this.onlyNew);
    if (job && job.forgotten > job.index) this.losses.add(FORGOTTEN);
    while (job) {
      const id = job.deck;
      const deck = sent.shift() ?? this.addEarlierDeck(id);
      let next = 0;
      for (; job?.deck === id; job = await station.fetch(this.onlyNew)) {
        await this.fillGap(deck, id, Math.max(job.index - job.forgotten, 0), job.index);
        if (!(await delivery.fromLine(job, deck.name))) await this.keep();
        if (job.isCut) this.losses.add(`job ${job.snumb}: the site cannot read the rest of its listing from the disc`);
        this.hasCutListing ||= job.isCut;
        next = job.index + 1;
        deck.jobs++;
      }
      // Some of the forgotten jobs before the next deck's first job may belong to this deck.
      const end = next + (job ? Math.max(job.forgotten - job.index, 0) : 0);
      await this.fillGap(deck, id, next, end);
      deck.complete = deck.jobs === end;
    }
    this.hasUnfetched = false;
    if (sent.length > 0) this.losses.add(FORGOTTEN);
  }

  private addEarlierDeck(id: string): DeckSummary {
    const deck = { name: `station ${this.station.id}, deck ${id}`, jobs: 0, complete: false };
    if (this.delivery.jobs.length === 0) {
      this.output.notice(`fetching the output of the earlier jobs of station ${this.station.id}`);
    }
    this.decks.push(deck);
    return deck;
  }

  private async fillGap(deck: DeckSummary, id: string, from: number, to: number): Promise<void> {
    for (let index = from; index < to; index++) {
      if (await this.delivery.fromSite(id, index)) deck.jobs++;
      else this.losses.add(FORGOTTEN);
    }
  }

  private async keep(): Promise<void> {
    this.kept++;
    await this.station.keep();
  }
}
