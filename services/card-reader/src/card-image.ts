// A card as the words that each kind of read gives.

import {
  BCD_CARD_WORDS,
  BCD_OF_PUNCH,
  Bcd,
  BINARY_CARD_WORDS,
  CARD_COLUMNS,
  CHARACTERS_PER_WORD,
  marksBinaryCard,
  ReaderOp,
  setBinaryColumn,
  type Words,
} from '@gecos/ge600';
import { type Card, type CardFlaw, nonCharacterFlaw } from '@gecos/media';

export interface ImageFormat {
  words: number;
  /** Writes the whole image at word `index`, and gives what kept it from being a true one. */
  store(card: Card, into: Words, index: number): CardFlaw | undefined;
}

const DECIMAL: ImageFormat = {
  words: BCD_CARD_WORDS,
  store(card, into, index) {
    const start = index * CHARACTERS_PER_WORD;
    let flaw: CardFlaw | undefined;
    for (let column = 0; column < BCD_CARD_WORDS * CHARACTERS_PER_WORD; column++) {
      const code = column < CARD_COLUMNS ? BCD_OF_PUNCH[card[column]] : Bcd.blank;
      if (code < 0) flaw ??= nonCharacterFlaw(card[column], column);
      into.setCharacter(start + column, code < 0 ? Bcd.blank : code);
    }
    return flaw;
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

export type ReadMode = (card: Card) => ImageFormat;

export const READ_MODES: ReadonlyMap<number, ReadMode> = new Map<number, ReadMode>([
  [ReaderOp.readDecimal, () => DECIMAL],
  [ReaderOp.readBinary, () => BINARY],
  [ReaderOp.readMixed, (card) => (marksBinaryCard(card[0]) ? BINARY : DECIMAL)],
]);
