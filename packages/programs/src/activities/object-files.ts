// Reads and writes files of object decks.

import { controlFor } from '@gecos/executive';
import { CARD_COLUMNS, Media, recordControl } from '@gecos/ge600';
import {
  bcdCardOf,
  FileError,
  type GeneratorSlave,
  putRecord,
  type RecordInput,
  type RecordOutput,
  type SlaveRoutine,
  textOf,
} from '@gecos/gefrc';
import type { ObjectCard } from '@gecos/loader';

/** The loader holds all the cards of a file at once. A program that fills core has about 14,000. */
const MAX_CARDS = 100_000;

/** Text of any other kind counts as a decimal card, and other data as a binary one. */
export function* readCards({ memory }: GeneratorSlave, code: string, input: RecordInput): SlaveRoutine<ObjectCard[]> {
  const cards: ObjectCard[] = [];
  for (let batch = yield* input.next(); batch; batch = yield* input.next()) {
    for (const [index, control] of batch.controls.entries()) {
      const at = batch.addresses[index];
      const text = textOf(control, memory, at);
      const words = text ? bcdCardOf(text.slice(0, CARD_COLUMNS)) : memory.slice(at, recordControl.size.get(control));
      cards.push({ isBinary: !text, words });
    }
    if (cards.length > MAX_CARDS) throw new FileError(code, `it has over ${MAX_CARDS} cards`);
  }
  return cards;
}

export function* writeCards(output: RecordOutput, cards: readonly ObjectCard[]): SlaveRoutine {
  for (const { isBinary, words } of cards)
    yield* putRecord(output, controlFor(isBinary ? Media.binaryCard : Media.bcdCard, words), words);
  yield* output.close();
}
