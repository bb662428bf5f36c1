// Builds the card for a station's `C` or `B` line. An invalid line still makes a card, blank in the bad columns.

import { CARD_COLUMNS, Media, type Words } from '@gecos/ge600';
import { binaryCardWords, blankCard, decimalCardWords, printable, punchOctal, punchText } from '@gecos/media';

export interface StationCard {
  media: number;
  words: Words;
  /** A message about the first error in the line, if it has one. */
  flaw: string | undefined;
}

export const TOO_LONG = `the line goes past column ${CARD_COLUMNS}; shorten it`;

export function decimalCard(text: string): StationCard {
  const card = blankCard();
  const mistake = punchText(text, card);
  const flaw =
    mistake?.kind === 'no-punch'
      ? `'${printable(mistake.character)}' in column ${mistake.column} has no punch in the GE-600 character set; replace it`
      : mistake && TOO_LONG;
  return { media: Media.bcdCard, words: decimalCardWords(card), flaw };
}

export function binaryCard(text: string): StationCard {
  const card = blankCard();
  const mistake = punchOctal(text.trim(), card);
  const flaw =
    mistake?.kind === 'not-octal'
      ? `an octal digit is missing in column ${mistake.column}; give four for each column`
      : mistake && TOO_LONG;
  return { media: Media.binaryCard, words: binaryCardWords(card), flaw };
}
