// A punched card, and its line in a deck file: text, or SIMH's `~raw` followed by four octal digits for each column.

import { BCD_OF_PUNCH, CARD_COLUMNS, glyphsOf, octal } from '@gecos/ge600';

/** The punches of 80 columns, 12 bits each. */
export type PunchedCard = Uint16Array;

export const RAW_PREFIX = '~raw';
export const RAW_DIGITS = 4;

export function blankCard(): PunchedCard {
  return new Uint16Array(CARD_COLUMNS);
}

/**
 * Returns the line of a deck file that reads back as this card. The character set has no `~`, so text is never mistaken
 * for `~raw`.
 */
export function cardToLine(card: PunchedCard): string {
  const punched = Array.from(card.subarray(0, card.findLastIndex((punches) => punches !== 0) + 1));
  if (punched.every((punches) => BCD_OF_PUNCH[punches] >= 0)) {
    return glyphsOf(punched.map((punches) => BCD_OF_PUNCH[punches]));
  }
  return RAW_PREFIX + punched.map((punches) => octal(punches, RAW_DIGITS)).join('');
}
