// The queue of decks to be read: first the files given by `--mount`, then the decks that clients have sent (stacked).

import { DamageError, DECK_START, DeckReader, type ReadableFile, setAside } from '@gecos/media';
import type { UnitSetup } from '@gecos/peripheral';
import { natural } from '@gecos/protocol';
import * as z from 'zod';
import { hopperFiles, hopperPath } from './deck-index.ts';
import { findLeftovers } from './leftover-decks.ts';
import { stackState } from './stack-state.ts';
import { StackedDecks } from './stacked-decks.ts';

export const hopperState = stackState.extend({
  mountsTaken: natural,
  /** How far the first deck has been read. */
  position: z.object({ offset: natural, line: natural }),
});

export type HopperState = z.output<typeof hopperState>;

const unread = (): HopperState => ({ mountsTaken: 0, stackedTaken: 0, indexBytes: 0, position: { ...DECK_START } });

export function bootHopper({ folder, unit }: UnitSetup<'card-reader'>, earlier: HopperState | undefined): HopperState {
  return { ...unread(), ...findLeftovers(hopperFiles(folder, unit.name), earlier) };
}

/**
 * Returns the state to use when the record is lost. Any deck may have been partly read, so all are skipped. Those that
 * clients sent are moved to `earlier/`. Whether `begin` asked to keep decks is lost too, and keeping them is safer.
 */
export function salvageHopper({ folder, unit, mounts }: UnitSetup<'card-reader'>, loss: string): HopperState {
  setAside(folder, ...hopperPath(unit.name));
  return {
    ...unread(),
    mountsTaken: mounts.filter((mount) => mount.name === unit.name).length,
    keepsDecks: true,
    loss,
  };
}

export interface Deck {
  id: string;
  name: string;
  cut: boolean;
  howToCut: string;
  open(): ReadableFile;
}

export interface OpenDeck extends Deck {
  file: ReadableFile;
  cards: DeckReader;
}

export class Hopper {
  readonly stacked: StackedDecks;
  private readonly state: HopperState;
  private readonly mounted: Deck[];
  private opened: OpenDeck | undefined;

  constructor({ folder, unit, mounts }: UnitSetup<'card-reader'>, state: HopperState) {
    this.state = state;
    this.stacked = new StackedDecks(folder, unit.name, state);
    this.mounted = mounts
      .filter((mount) => mount.name === unit.name)
      .map(({ path, cut }, index) => ({
        id: `mounted-${index + 1}`,
        name: path,
        open: () => folder.outside(path).open('read'),
        cut,
        howToCut: 'add ,cut to its --mount',
      }));
  }

  get isEmpty(): boolean {
    return this.first === undefined;
  }

  /** The line number of the next card in the first deck. */
  get line(): number {
    return this.state.position.line;
  }

  /** Opens the first deck. Returns undefined if the hopper is empty. */
  open(): OpenDeck | undefined {
    if (this.opened) return this.opened;
    const deck = this.first;
    const { loss } = this.state;
    if (!deck && loss && this.mounted.length > 0)
      throw new DamageError(`the place in the mounted decks is lost: ${loss}`);
    if (!deck) return undefined;
    const file = deck.open();
    try {
      this.opened = { ...deck, file, cards: new DeckReader(file, deck.cut, this.state.position) };
    } catch (error) {
      file.close();
      throw error;
    }
    return this.opened;
  }

  /** Saves how far the open deck has been read, or removes it from the hopper if it has been read to its end. */
  savePosition({ cards }: OpenDeck): void {
    if (cards.atEnd) this.dropFirst();
    else this.state.position = cards.position;
  }

  dropIfBegun(): void {
    if (this.state.position.line > DECK_START.line) this.dropFirst();
  }

  close(): void {
    this.opened?.file.close();
    this.opened = undefined;
  }

  get first(): Deck | undefined {
    if (this.opened) return this.opened;
    const mounted = this.mounted.at(this.state.mountsTaken);
    if (mounted) return mounted;
    const stacked = this.stacked.first;
    return stacked && { ...stacked, howToCut: 'use --cut' };
  }

  dropFirst(): void {
    const { state } = this;
    this.close();
    state.position = { ...DECK_START };
    if (state.mountsTaken < this.mounted.length) state.mountsTaken++;
    else this.stacked.dropFirst();
  }
}
