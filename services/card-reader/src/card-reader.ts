// The CRZ201 card reader. A command reads from one deck only, and stops at a bad card or at the end of a batch.

import { ReaderStatus } from '@gecos/devices';
import { BCD_CARD_WORDS, BINARY_CARD_WORDS, CommonStatus, Words } from '@gecos/ge600';
import {
  binaryCardWords,
  blankCard,
  blankNonCharacters,
  type CardFlaw,
  DamageError,
  describeFlaw,
  type PunchedCard,
  storeDecimalCard,
} from '@gecos/media';
import {
  type CallContext,
  type Device,
  isInput,
  isStatusRequest,
  type Outcome,
  refuse,
  remarkForError,
} from '@gecos/peripheral';
import type { Action, ActionResult, Order } from '@gecos/protocol';
import type { Hopper, OpenDeck } from './hopper.ts';
import { READ_MODES, type ReadMode } from './read-modes.ts';

const CARDS_PER_MINUTE = 900;
const CARD_MICROS = 60_000_000 / CARDS_PER_MINUTE;

const modeOf = (order: Order): ReadMode | undefined => (isInput(order) ? READ_MODES.get(order.opcode) : undefined);

/** Stores a card at word `index`. In a decimal card, a column that is no character is a flaw, and reads as a blank. */
function storeCard(card: PunchedCard, isBinary: boolean, data: Words, index: number): CardFlaw | undefined {
  if (isBinary) return void data.copy(index, binaryCardWords(card), 0, BINARY_CARD_WORDS);
  if (storeDecimalCard(card, data, index)) return undefined;
  const flaw = blankNonCharacters(card);
  storeDecimalCard(card, data, index);
  return flaw;
}

export class CardReader implements Device {
  readonly hopper: Hopper;
  private readonly card = blankCard();

  constructor(hopper: Hopper) {
    this.hopper = hopper;
  }

  execute(order: Order): Outcome {
    if (isStatusRequest(order)) return { status: this.hopper.isEmpty ? ReaderStatus.hopperEmpty : CommonStatus.ready };
    const mode = modeOf(order);
    if (!mode) return refuse(CommonStatus.badOpcode);
    const { first, line } = this.hopper;
    try {
      const deck = this.hopper.open();
      return deck ? this.read(deck, mode, order.lengths) : refuse(ReaderStatus.hopperEmpty);
    } catch (error) {
      if (!(error instanceof DamageError) || !first) throw error;
      // Discard the rest of a damaged deck, so that the decks behind it can be read.
      this.hopper.dropFirst();
      const deck = { id: first.id, name: first.name, line, ended: true };
      return { status: ReaderStatus.readAlert, refused: true, remark: { ...remarkForError(error), deck } };
    }
  }

  takesRecords(order: Order): boolean {
    return modeOf(order) !== undefined;
  }

  act(action: Action, call: CallContext): ActionResult | undefined {
    const { hopper } = this;
    if (action.do === 'begin') return hopper.stacked.begin(action, call);
    if (action.do === 'fence') return hopper.stacked.fence(action, call);
    if (action.do !== 'clear') return undefined;
    hopper.dropIfBegun();
    return {};
  }

  close(): void {
    this.hopper.close();
  }

  private read(deck: OpenDeck, readsAsBinary: ReadMode, room: readonly number[]): Outcome {
    const { card } = this;
    const { cards, id, name, howToCut } = deck;
    const { line } = cards.position;
    const data = new Words(room.reduce((sum, words) => sum + Math.min(words, BINARY_CARD_WORDS), BINARY_CARD_WORDS));
    const lengths: number[] = [];
    let words = 0;
    let flaw: CardFlaw | undefined;
    let isBatchOver = cards.takeBatchEnd() || cards.atEnd;
    while (lengths.length < room.length && !isBatchOver && !flaw) {
      const lineFlaw = cards.read(card);
      const isBinary = readsAsBinary(card);
      // The next card overwrites any words of this one that are past its room.
      const punchFlaw = storeCard(card, isBinary, data, words);
      flaw = lineFlaw ?? punchFlaw;
      const length = Math.min(isBinary ? BINARY_CARD_WORDS : BCD_CARD_WORDS, room[lengths.length]);
      lengths.push(length);
      words += length;
      if (!flaw) isBatchOver = cards.takeBatchEnd() || cards.atEnd;
    }
    this.hopper.savePosition(deck);

    const cause = flaw && describeFlaw(flaw, { name, line: line + lengths.length - 1, howToCut });
    const end = isBatchOver ? ReaderStatus.lastBatch : CommonStatus.ready;
    return {
      status: flaw ? ReaderStatus.invalidPunch : end,
      residue: room.length - lengths.length + (flaw ? 1 : 0),
      remark: { deck: { id, name, line, ended: cards.atEnd }, cause },
      lengths,
      data: data.view(0, words),
      micros: lengths.length * CARD_MICROS,
    };
  }
}
