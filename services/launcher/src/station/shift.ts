// A station's work for one call: decks out, and output back in the same order.

import type { Summary } from '../client/job-book.ts';
import type { RunOutput } from '../client/run-output.ts';
import { InstallationError } from '../errors.ts';
import type { Deck } from '../inputs/decks.ts';
import { unlessAborted } from '../signals.ts';
import { copyOf, deckLines, nameOnLine } from './cards.ts';
import type { Delivery } from './delivery.ts';
import type { Station } from './station.ts';

/** The site holds only so many decks and listings for all its stations, so output is fetched after this many. */
const DECKS_PER_ROUND = 64;

const REFUSALS: Readonly<Record<string, string>> = {
  DSK: 'the discs have no room for it',
  ERR: 'it could not be written to a disc',
  FUL: 'too many decks are waiting',
  FMT: 'a block of it was damaged on the way',
};

type DeckSummary = Summary['decks'][number];

export class Shift {
  readonly decks: DeckSummary[] = [];
  /** The site has jobs of this station that the user has not been given. */
  hasOutputLeft = false;
  private readonly station: Station;
  private readonly delivery: Delivery;
  private readonly output: RunOutput;

  constructor(station: Station, delivery: Delivery, output: RunOutput) {
    this.station = station;
    this.delivery = delivery;
    this.output = output;
  }

  /** Fetches what earlier calls left. False if they left nothing. */
  async fetchEarlier(): Promise<boolean> {
    if (!(await this.station.hasJobs())) return false;
    this.output.notice(`fetching the output of the earlier jobs of station ${this.station.id}`);
    this.hasOutputLeft = true;
    await this.fetch([]);
    return true;
  }

  async seeThrough(decks: readonly Deck[], cut: boolean): Promise<void> {
    const summaries = decks.map(({ name }) => ({ name, jobs: 0, complete: false }));
    const sent: DeckSummary[] = [];
    this.decks.push(...summaries);
    for (const [index, deck] of decks.entries()) {
      const refusal = await this.send(deck, cut);
      if (refusal === undefined) {
        this.hasOutputLeft = true;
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

  private async send(deck: Deck, cut: boolean): Promise<string | undefined> {
    const name = nameOnLine(deck);
    const file = await unlessAborted(copyOf(deck), this.station.call.ended);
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
    let job = await station.fetch();
    let isWhole = true;
    while (job) {
      const id = job.deck;
      const own = sent.shift();
      const deck = own ?? { name: `station ${station.id}, deck ${id}`, jobs: 0, complete: false };
      if (!own) this.decks.push(deck);
      // An earlier call may have had the first jobs of its deck.
      const first = own ? 0 : job.index;
      let next = first;
      for (; job?.deck === id; job = await station.fetch()) {
        for (; next < job.index && (await delivery.fromSite(id, next)); next++) deck.jobs++;
        await delivery.fromLine(job, deck.name);
        next = job.index + 1;
        deck.jobs++;
      }
      for (; await delivery.fromSite(id, next); next++) deck.jobs++;
      deck.complete = deck.jobs === next;
      isWhole &&= deck.jobs === next - first;
    }
    this.hasOutputLeft = false;
    if (isWhole && sent.length === 0) return;
    throw new InstallationError('the site no longer knows of some of the jobs; their listings were printed there');
  }
}
