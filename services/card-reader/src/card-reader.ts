// The CRZ201 card reader. A command reads from one deck only, and stops at a bad card or at the end of a batch.

import { ReaderStatus } from '@gecos/devices';
import { BCD_CARD_WORDS, BINARY_CARD_WORDS, CommonStatus, Words } from '@gecos/ge600';
import { blankCard, type CardFlaw, DamageError, describeFlaw } from '@gecos/media';
import { asksStatus, type Device, isInput, type Outcome, refuse, remarkOn } from '@gecos/peripheral';
import type { Action, ActionResult, Order } from '@gecos/protocol';
import { READ_MODES, type ReadMode } from './card-image.ts';
import type { Hopper, OpenDeck } from './hopper.ts';

const CARDS_PER_MINUTE = 900;
const CARD_MICROS = 60_000_000 / CARDS_PER_MINUTE;

const modeOf = (order: Order): ReadMode | undefined => (isInput(order) ? READ_MODES.get(order.opcode) : undefined);

export class CardReader implements Device {
  readonly hopper: Hopper;
  private readonly card = blankCard();

  constructor(hopper: Hopper) {
    this.hopper = hopper;
  }

  execute(order: Order): Outcome {
    if (asksStatus(order)) return { status: this.hopper.isEmpty ? ReaderStatus.hopperEmpty : CommonStatus.ready };
    const mode = modeOf(order);
    if (!mode) return refuse(CommonStatus.badOpcode);
    const { first, line } = this.hopper;
    try {
      const deck = this.hopper.open();
      return deck ? this.read(deck, mode, order.lengths) : refuse(ReaderStatus.hopperEmpty);
    } catch (error) {
      if (!(error instanceof DamageError) || !first) throw error;
      // The rest of a damaged deck is taken out, so that the decks behind it can be read.
      this.hopper.dropFirst();
      const deck = { id: first.id, name: first.name, line, ended: true };
      return { status: ReaderStatus.readAlert, refused: true, remark: { ...remarkOn(error), deck } };
    }
  }

  takesRecords(order: Order): boolean {
    return modeOf(order) !== undefined;
  }

  act(action: Action): ActionResult | undefined {
    if (action.do !== 'clear') return undefined;
    this.hopper.dropIfBegun();
    return {};
  }

  close(): void {
    this.hopper.close();
  }

  private read(deck: OpenDeck, mode: ReadMode, room: readonly number[]): Outcome {
    const { card } = this;
    const { cards, id, name, howToCut } = deck;
    const { line } = cards.position;
    const data = new Words(room.length * BINARY_CARD_WORDS);
    const lengths: number[] = [];
    let words = 0;
    let flaw: CardFlaw | undefined;
    let isBatchOver = cards.takeBatchEnd() || cards.atEnd;
    while (lengths.length < room.length && !isBatchOver && !flaw) {
      // The part of an image that has no room lies under the next one.
      let imageWords = BCD_CARD_WORDS;
      if (!mode.readsText || !cards.readPlain(data, words)) {
        const lineFlaw = cards.read(card);
        const format = mode.formatOf(card);
        const imageFlaw = format.store(card, data, words);
        imageWords = format.words;
        flaw = lineFlaw ?? imageFlaw;
      }
      const length = Math.min(imageWords, room[lengths.length]);
      lengths.push(length);
      words += length;
      if (!flaw) isBatchOver = cards.takeBatchEnd() || cards.atEnd;
    }
    this.hopper.settle(deck);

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
