// The decks that wait to be read, in order: the unit's mounts, and then those that clients have stacked.

import { type DeckChunk, natural } from '@gecos/bus';
import { DECK_START, DeckReader, type OpenFile, type Place } from '@gecos/media';
import type { UnitSetup } from '@gecos/peripheral';
import * as z from 'zod';
import { StackedDecks, stackFolder } from './stacked-decks.ts';

export const hopperState = z.object({
  mountsTaken: natural,
  stackedTaken: natural,
  indexBytes: natural,
  /** How far the first deck has been read. */
  position: z.object({ offset: natural, line: natural }),
});

export type HopperState = z.output<typeof hopperState>;

/** Decks that an earlier boot left unread are thrown away: their clients have been told that it failed. */
export function emptyHopper({ folder, unit }: UnitSetup<'card-reader'>): HopperState {
  stackFolder(folder, unit.name).remove();
  return { mountsTaken: 0, stackedTaken: 0, indexBytes: 0, position: { ...DECK_START } };
}

interface Deck {
  id: string;
  name: string;
  place: Place;
  cut: boolean;
  howToCut: string;
}

export interface OpenDeck extends Deck {
  file: OpenFile;
  cards: DeckReader;
}

export class Hopper {
  private readonly state: HopperState;
  private readonly mounted: Deck[];
  private readonly stacked: StackedDecks;
  private opened: OpenDeck | undefined;

  constructor({ folder, unit, mounts }: UnitSetup<'card-reader'>, state: HopperState) {
    this.state = state;
    this.stacked = new StackedDecks(folder, unit.name, state.indexBytes, state.stackedTaken);
    this.mounted = mounts
      .filter((mount) => mount.name === unit.name)
      .map(({ path, cut }, index) => ({
        id: `mounted-${index + 1}`,
        name: path,
        place: folder.outside(path),
        cut,
        howToCut: 'add ,cut to its --mount',
      }));
  }

  get isEmpty(): boolean {
    return this.first === undefined;
  }

  /** The deck at the feed. */
  open(): OpenDeck | undefined {
    if (this.opened) return this.opened;
    const deck = this.first;
    if (!deck) return undefined;
    const file = deck.place.open('read');
    try {
      this.opened = { ...deck, file, cards: new DeckReader(file, deck.cut, this.state.position) };
    } catch (error) {
      file.close();
      throw error;
    }
    return this.opened;
  }

  /** Notes how far the open deck has been read, and takes it out if that is its end. */
  settle({ cards }: OpenDeck): void {
    if (cards.atEnd) this.dropFirst();
    else this.state.position = cards.position;
  }

  dropIfBegun(): void {
    if (this.state.position.line > DECK_START.line) this.dropFirst();
  }

  /** Tells whether the chunk made a deck readable. */
  stack(chunk: DeckChunk): boolean {
    const isWhole = this.stacked.add(chunk);
    this.state.indexBytes = this.stacked.indexBytes;
    return isWhole;
  }

  discardSpent(): void {
    this.stacked.discardSpent();
  }

  close(): void {
    this.opened?.file.close();
    this.opened = undefined;
  }

  private get first(): Deck | undefined {
    const mounted = this.mounted.at(this.state.mountsTaken);
    if (mounted) return mounted;
    const stacked = this.stacked.first;
    return stacked && { ...stacked, howToCut: 'use --cut' };
  }

  private dropFirst(): void {
    const { state } = this;
    this.close();
    state.position = { ...DECK_START };
    if (state.mountsTaken < this.mounted.length) state.mountsTaken++;
    else {
      state.stackedTaken++;
      this.stacked.dropFirst();
    }
  }
}
