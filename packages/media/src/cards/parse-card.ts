// The card parser: from a line of text, or of octal digits, to punches. Deck files and remote batch stations both use it.
//
// A line with a mistake still makes a card, which is blank where the line could not be understood. Columns count from 1.

import { BCD_OF_ASCII, CARD_COLUMNS, PUNCH_OF_BCD, TAB_STOP } from '@gecos/ge600';
import { type PunchedCard, RAW_DIGITS } from './card.ts';

export type TextMistake =
  { kind: 'no-punch'; column: number; character: string } | { kind: 'too-long'; column: number };

export type OctalMistake = { kind: 'not-octal' | 'too-long'; column: number };

/** The punches of each ASCII character, or -1 where the character set lacks it. */
export const PUNCH_OF_ASCII: Int16Array = Int16Array.from(BCD_OF_ASCII, (code) => PUNCH_OF_BCD[code] ?? -1);

/** Punches a character a column, and returns the first mistake. Blanks and tabs may run past the last column. */
export function punchText(text: string, card: PunchedCard): TextMistake | undefined {
  let mistake: TextMistake | undefined;
  let filled = 0;
  card.fill(0);
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    const punches = code < PUNCH_OF_ASCII.length ? PUNCH_OF_ASCII[code] : -1;
    if (punches >= 0 && filled < card.length) card[filled++] = punches;
    else if (text[at] === ' ') filled++;
    else if (text[at] === '\t') filled += TAB_STOP - (filled % TAB_STOP);
    else if (filled >= card.length) return mistake ?? { kind: 'too-long', column: filled + 1 };
    else {
      const [character] = text.slice(at, at + 2);
      mistake ??= { kind: 'no-punch', column: filled + 1, character };
      at += character.length - 1;
      filled++;
    }
  }
  return mistake;
}

/** Punches a column for every four octal digits, and returns the first mistake. */
export function punchOctal(digits: string, card: PunchedCard): OctalMistake | undefined {
  let mistake: OctalMistake | undefined;
  card.fill(0);
  for (let filled = 0; RAW_DIGITS * filled < digits.length; filled++) {
    if (filled === CARD_COLUMNS) return mistake ?? { kind: 'too-long', column: filled + 1 };
    const punches = digits.slice(RAW_DIGITS * filled, RAW_DIGITS * (filled + 1));
    if (/^[0-7]{4}$/.test(punches)) card[filled] = Number.parseInt(punches, 8);
    else mistake ??= { kind: 'not-octal', column: filled + 1 };
  }
  return mistake;
}
