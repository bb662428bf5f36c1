// A card as the words that each kind of read gives.

import { ReaderOp } from '@gecos/devices';
import {
  BCD_CARD_WORDS,
  BCD_OF_PUNCH,
  Bcd,
  BINARY_CARD_WORDS,
  BLANK_WORD,
  CARD_COLUMNS,
  lowerHalf,
  marksBinaryCard,
  setBinaryColumn,
  type Words,
} from '@gecos/ge600';
import { type Card, type CardFlaw, nonCharacterFlaw } from '@gecos/media';

export interface ImageFormat {
  words: number;
  /** Writes the whole image at word `index`, and gives what kept it from being a true one. */
  store(card: Card, into: Words, index: number): CardFlaw | undefined;
}

/** A column that is no character is read as a blank, with this added to tell. */
const NO_CHARACTER = 0o100;
const CODE_OF_PUNCH = Uint8Array.from(BCD_OF_PUNCH, (code) => (code < 0 ? NO_CHARACTER + Bcd.blank : code));

const DECIMAL: ImageFormat = {
  words: BCD_CARD_WORDS,
  store(card, { halves }, index) {
    let worst = 0;
    let half = 2 * index;
    // Three columns make half a word, but for the last two.
    for (let column = 0; column < CARD_COLUMNS; column += 3) {
      const first = CODE_OF_PUNCH[card[column]];
      const second = CODE_OF_PUNCH[card[column + 1]];
      const third = column + 2 < CARD_COLUMNS ? CODE_OF_PUNCH[card[column + 2]] : Bcd.blank;
      worst |= first | second | third;
      halves[half++] = ((first & 0o77) << 12) | ((second & 0o77) << 6) | (third & 0o77);
    }
    halves[half] = lowerHalf(BLANK_WORD);
    if (worst < NO_CHARACTER) return undefined;
    const column = card.findIndex((punches) => BCD_OF_PUNCH[punches] < 0);
    return nonCharacterFlaw(card[column], column);
  },
};

const BINARY: ImageFormat = {
  words: BINARY_CARD_WORDS,
  store(card, into, index) {
    into.clear(index + BINARY_CARD_WORDS - 1, 1);
    for (let column = 0; column < CARD_COLUMNS; column++) setBinaryColumn(into, index, column, card[column]);
    return undefined;
  },
};

export interface ReadMode {
  formatOf(card: Card): ImageFormat;
  /** A card of characters is read as decimal. No character has the punches that mark a binary card. */
  readsText: boolean;
}

export const READ_MODES: ReadonlyMap<number, ReadMode> = new Map<number, ReadMode>([
  [ReaderOp.readDecimal, { formatOf: () => DECIMAL, readsText: true }],
  [ReaderOp.readBinary, { formatOf: () => BINARY, readsText: false }],
  [ReaderOp.readMixed, { formatOf: (card) => (marksBinaryCard(card[0]) ? BINARY : DECIMAL), readsText: true }],
]);
