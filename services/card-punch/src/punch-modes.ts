// How each punch command turns a record into a card.

import { PunchOp } from '@gecos/devices';
import { BCD_OF_ASCII, binaryColumn, CARD_COLUMNS, CHARACTERS_PER_WORD, PUNCH_OF_BCD, type Words } from '@gecos/ge600';
import { ByteBuffer, blankCard, editLine, type PunchedCard } from '@gecos/media';

export type CardPunchMode = (record: Words) => PunchedCard;

const BINARY_COLUMNS_PER_WORD = 3;

/** Columns past the end of the record stay blank. Data past the card's last column is dropped. */
function cardOf(columns: number, punchesAt: (column: number) => number): PunchedCard {
  const card = blankCard();
  for (let column = 0; column < Math.min(columns, CARD_COLUMNS); column++) card[column] = punchesAt(column);
  return card;
}

const binary: CardPunchMode = (record) =>
  cardOf(record.length * BINARY_COLUMNS_PER_WORD, (column) => binaryColumn(record, 0, column));

const decimal: CardPunchMode = (record) =>
  cardOf(record.length * CHARACTERS_PER_WORD, (column) => PUNCH_OF_BCD[record.character(column)]);

const edited: CardPunchMode = (record) => {
  const text = new ByteBuffer();
  editLine(record, 0, record.length * CHARACTERS_PER_WORD, text);
  return cardOf(text.length, (column) => PUNCH_OF_BCD[BCD_OF_ASCII[text.bytes[column]]]);
};

export const CARD_PUNCH_MODES: ReadonlyMap<number, CardPunchMode> = new Map([
  [PunchOp.punchBinary, binary],
  [PunchOp.punchDecimal, decimal],
  [PunchOp.punchEdited, edited],
]);
