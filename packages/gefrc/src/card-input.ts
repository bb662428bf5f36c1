import { ReaderOp, ReaderStatus } from '@gecos/devices';
import type { UnitRemarks } from '@gecos/executive';
import {
  BCD_CARD_WORDS,
  BINARY_CARD_WORDS,
  hasStatus,
  iotd,
  isReady,
  MAX_RECORD_COUNT,
  Media,
  multirecordCommand,
  recordControl,
  statusWord1,
  type Word,
} from '@gecos/ge600';
import type { GeneratorSlave, SlaveRoutine } from './generator-slave.ts';
import type { RecordBatch } from './records.ts';
import { FileRequest } from './request.ts';

/** The largest count for which the six-bit residue can tell "no cards read" from "all cards read". */
const CARDS_PER_READ = MAX_RECORD_COUNT - 1;

/**
 * A marker that is put in the last word of each card's buffer, to tell decimal cards from binary ones. A decimal card
 * is too short to overwrite it, and a binary card always does, since its last 12 bits are zero.
 */
const UNTOUCHED = 1;

const BCD_CARD = recordControl.pack({ size: BCD_CARD_WORDS, media: Media.bcdCard });
const BINARY_CARD = recordControl.pack({ size: BINARY_CARD_WORDS, media: Media.binaryCard });

/** A message names at most this many bad cards of one job or file. */
export const MAX_BAD_CARDS = 10;

export interface CardBatch extends RecordBatch {
  status1: Word;
  /** True if the last card has an invalid punch, so that its text is a guess. `remarks` has the details. */
  isLastBad: boolean;
  remarks: UnitRemarks;
}

/** Cards that have been read and put back, as plain data. */
export interface UnreadCards extends Omit<CardBatch, keyof RecordBatch> {
  cards: Word[][];
}

/** Reads cards in mixed (decimal or binary) mode, with multirecord commands. */
export class CardInput {
  /** The batches that `read` returns before it reads any more. */
  readonly unread: UnreadCards[] = [];
  private readonly slave: GeneratorSlave;
  private readonly request: FileRequest;
  private readonly takeRemarks: () => UnitRemarks;
  private readonly buffers: { list: number; cards: number }[];
  private isReading = false;

  constructor(slave: GeneratorSlave, fileCode: string, takeRemarks: () => UnitRemarks) {
    this.slave = slave;
    this.request = new FileRequest(slave, fileCode, 'deck');
    this.takeRemarks = takeRemarks;
    this.buffers = [0, 1].map(() => {
      const list = slave.reserve(CARDS_PER_READ);
      const cards = slave.reserve(CARDS_PER_READ * BINARY_CARD_WORDS);
      for (let card = 0; card < CARDS_PER_READ; card++) {
        slave.memory.set(list + card, iotd(cards + card * BINARY_CARD_WORDS, BINARY_CARD_WORDS));
      }
      return { list, cards };
    });
  }

  /** After `prepare`, true if `read` would return without waiting. */
  get isDone(): boolean {
    return this.unread.length > 0 || this.request.isDone;
  }

  *prepare(): SlaveRoutine {
    if (!this.isReading && this.unread.length === 0) yield* this.start();
  }

  *read(): SlaveRoutine<CardBatch> {
    const unread = this.unread.shift();
    if (unread) return this.load(unread);
    yield* this.prepare();
    const cards = yield* this.finish();
    // Read ahead only after a ready status. After any other, the next card may belong to another job.
    if (isReady(cards.status1)) yield* this.start();
    return cards;
  }

  /** Puts back the last batch from its card of index `from` on, and after it the batch that is being read ahead. */
  *putBack(batch: CardBatch, from: number): SlaveRoutine {
    const rest = this.store(batch, from);
    this.unread.unshift(rest, ...(this.isReading ? [this.store(yield* this.finish(), 0)] : []));
  }

  private store({ controls, addresses, status1, isLastBad, remarks }: CardBatch, from: number): UnreadCards {
    const cards = addresses.map((at, card) =>
      this.slave.memory.view(at, recordControl.size.get(controls[card])).toArray(),
    );
    const deck = remarks.deck && { ...remarks.deck, line: remarks.deck.line + from };
    return { cards: cards.slice(from), status1, isLastBad, remarks: { ...remarks, deck } };
  }

  private load({ cards, ...rest }: UnreadCards): CardBatch {
    const addresses = cards.map((_, card) => this.buffers[0].cards + card * BINARY_CARD_WORDS);
    for (const [card, words] of cards.entries()) this.slave.memory.setAll(addresses[card], words);
    return {
      controls: cards.map(({ length }) => (length === BCD_CARD_WORDS ? BCD_CARD : BINARY_CARD)),
      addresses,
      ...rest,
    };
  }

  private *finish(): SlaveRoutine<CardBatch> {
    const { memory } = this.slave;
    const status1 = yield* this.request.finish();
    const isLastBad = hasStatus(status1, ReaderStatus.invalidPunch);
    const count = CARDS_PER_READ - statusWord1.recordResidue.get(status1) + (isLastBad ? 1 : 0);
    const cards: CardBatch = { controls: [], addresses: [], status1, isLastBad, remarks: this.takeRemarks() };
    for (let card = 0; card < count; card++) {
      const at = this.buffers[0].cards + card * BINARY_CARD_WORDS;
      cards.controls.push(memory.get(at + BINARY_CARD_WORDS - 1) === UNTOUCHED ? BCD_CARD : BINARY_CARD);
      cards.addresses.push(at);
    }
    this.buffers.reverse();
    this.isReading = false;
    return cards;
  }

  private *start(): SlaveRoutine {
    const { list, cards } = this.buffers[0];
    for (let card = 1; card <= CARDS_PER_READ; card++) {
      this.slave.memory.set(cards + card * BINARY_CARD_WORDS - 1, UNTOUCHED);
    }
    this.isReading = true;
    yield* this.request.start(multirecordCommand(ReaderOp.readMixed, CARDS_PER_READ), list);
  }
}
