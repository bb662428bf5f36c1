// A station's work for one call: decks out, and output back in the same order.

import type { DeckSource, RunOutput, RunSummary } from '@gecos/client';
import { InstallationError, unlessAborted } from '@gecos/installation';
import { copyToTemporaryFile, deckLines, nameOnLine } from './cards.ts';
import type { OutputDelivery } from './delivery.ts';
import type { BatchStation } from './station.ts';

/** The site holds only so many decks and listings for all its stations, so output is fetched after this many. */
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
  /** The jobs whose output did not reach the user, and so was left at the site. */
  kept = 0;
  /** What the site could not give. It does not hold up the other jobs. */
  readonly losses = new Set<string>();
  private hasUnfetched = false;
  private hasCutListing = false;
  private onlyNew = false;
  private readonly station: BatchStation;
  private readonly delivery: OutputDelivery;
  private readonly output: RunOutput;

  constructor(station: BatchStation, delivery: OutputDelivery, output: RunOutput) {
    this.station = station;
    this.delivery = delivery;
    this.output = output;
  }

  /** The site has jobs of this station that the user has not been given. */
  get hasOutputLeft(): boolean {
    return this.hasUnfetched || this.hasCutListing || this.kept > 0;
  }

  /** Fetches what earlier calls left; with `onlyNew`, not the jobs whose ends they have already told. */
  async fetchEarlier(onlyNew: boolean): Promise<void> {
    if (!(await this.station.hasJobs())) return;
    this.onlyNew = onlyNew;
    this.hasUnfetched = true;
    await this.fetch([]);
  }

  async seeThrough(decks: readonly DeckSource[], cut: boolean): Promise<void> {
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
   * Every deck has a job, if only a rejected one, so each new name in the output is that of the next deck in `sent`.
   * A site that is far ahead of its station forgets jobs whose listings it printed itself, which leaves gaps.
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
      // The gap before the next deck's first job may start in this deck.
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
