// GEIN, the input program. It reads the system's card reader for ever, and hands each card to the deck's reading.

import {
  CORE_BLOCK_WORDS,
  describeStatus,
  hasStatus,
  isReady,
  ReaderStatus,
  twoCharacterWord,
  type Word,
} from '@gecos/ge600';
import { makePat, type Program } from '@gecos/ios';
import { Mme } from '../dispatch/mme-numbers.ts';
import { CardInput } from '../files/card-input.ts';
import type { Routine, Slave } from '../slave/slave.ts';
import type { System } from '../system.ts';
import { DeckReading } from './deck-reading.ts';
import { Spool } from './spool.ts';

export const GEIN_WORDS = 8 * CORE_BLOCK_WORDS;

const READER = 'CR';
export const GEIN_READER: Word = twoCharacterWord(READER);

export function* gein(system: System, slave: Slave, program: Program): Routine {
  const { reader } = system.peripherals;
  program.pat.set(GEIN_READER, makePat(reader));
  const input = new CardInput(slave, READER, () => system.remarks.take(reader.unit.name));
  const spool = new Spool(system, slave, program);
  let reading: DeckReading | undefined;
  for (;;) {
    const cards = yield* input.read();
    const { status1, remarks } = cards;
    if (remarks.deck) {
      reading ??= new DeckReading(system, spool, remarks.deck);
      yield* reading.take(cards, slave.memory, remarks.deck.line);
      if (remarks.deck.ended) {
        yield* reading.end();
        reading = undefined;
      }
    }
    if (hasStatus(status1, ReaderStatus.hopperEmpty)) {
      slave.q = GEIN_READER;
      yield* slave.mme(Mme.GESPEC);
    } else if (!isReady(status1) && !cards.isLastBad && !hasStatus(status1, ReaderStatus.lastBatch)) {
      system.fail(`${reader.unit.name} cannot read jobs: ${remarks.cause ?? describeStatus('card-reader', status1)}`);
      return;
    }
  }
}
