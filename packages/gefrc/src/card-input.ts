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

/** Reads cards in mixed (decimal or binary) mode, with multirecord commands. */
export class CardInput {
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
    return this.request.isDone;
  }

  *prepare(): SlaveRoutine {
    if (!this.isReading) yield* this.start();
  }

  *read(): SlaveRoutine<CardBatch> {
    const { memory } = this.slave;
    yield* this.prepare();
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
    // Read ahead only after a ready status. After any other, the next card may belong to another job.
    if (isReady(status1)) yield* this.start();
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
