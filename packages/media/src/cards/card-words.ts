// A card as the words that a decimal or a binary read stores in core.

import {
  BCD_CARD_WORDS,
  BCD_OF_PUNCH,
  Bcd,
  BINARY_CARD_WORDS,
  CARD_COLUMNS,
  setBinaryColumn,
  Words,
} from '@gecos/ge600';
import type { PunchedCard } from './card.ts';
import { type CardFlaw, nonCharacterFlaw } from './flaws.ts';

/** Blanks each column whose punches are not a character, and returns the flaw of the first. */
export function blankNonCharacters(card: PunchedCard): CardFlaw | undefined {
  let flaw: CardFlaw | undefined;
  for (let column = 0; column < CARD_COLUMNS; column++) {
    if (BCD_OF_PUNCH[card[column]] >= 0) continue;
    flaw ??= nonCharacterFlaw(card[column], column);
    card[column] = 0;
  }
  return flaw;
}

/** Every column of the card must be a character, or blank. */
export function decimalCardWords(card: PunchedCard): Words {
  const words = new Words(BCD_CARD_WORDS);
  const codeAt = (column: number): number => (column < CARD_COLUMNS ? BCD_OF_PUNCH[card[column]] : Bcd.blank);
  // Three characters make half a word.
  for (let half = 0, column = 0; half < 2 * BCD_CARD_WORDS; half++, column += 3) {
    words.halves[half] = (codeAt(column) << 12) | (codeAt(column + 1) << 6) | codeAt(column + 2);
  }
  return words;
}

export function binaryCardWords(card: PunchedCard): Words {
  const words = new Words(BINARY_CARD_WORDS);
  for (let column = 0; column < CARD_COLUMNS; column++) setBinaryColumn(words, 0, column, card[column]);
  return words;
}
