// GEIN, the input program. It reads the system's card reader for ever, and between that reader's decks, those that have
// come from remote stations.

import { describeStatus, ReaderStatus } from '@gecos/devices';
import { CORE_BLOCK_WORDS, hasStatus, isReady, twoCharacterWord, type Word } from '@gecos/ge600';
import { makePat, type Program } from '@gecos/ios';
import { Mme } from '../dispatch/mme-numbers.ts';
import { CardInput } from '../files/card-input.ts';
import { Intake } from '../remote/intake.ts';
import { inMasterMode, type Routine, type Slave, sleep } from '../slave/slave.ts';
import type { System } from '../system.ts';
import { DeckReading } from './deck-reading.ts';
import { Spool } from './spool.ts';

export const GEIN_WORDS = 9 * CORE_BLOCK_WORDS;

const READER = 'CR';
export const GEIN_READER: Word = twoCharacterWord(READER);

export function* gein(system: System, slave: Slave, program: Program): Routine {
  const { reader } = system.peripherals;
  program.pat.set(GEIN_READER, makePat(reader));
  const input = new CardInput(slave, READER, () => system.remarks.take(reader.unit.name));
  const spool = new Spool(system, slave, program);
  const intake = new Intake(spool);
  let reading: DeckReading | undefined;
  let nextLine = 1;
  for (;;) {
    if (!reading) {
      const { decks } = system.stations;
      yield* input.prepare();
      yield* sleep(program, () => input.isDone || decks.length > 0);
      if (decks.length > 0) yield* intake.read(decks[0]);
      if (!input.isDone) continue;
    }
    const cards = yield* input.read();
    const { status1, remarks } = cards;
    if (remarks.deck) {
      reading ??= new DeckReading(system, spool, remarks.deck);
      const flaw = cards.isLastBad ? (remarks.cause ?? `${remarks.deck.name}: a card cannot be read`) : undefined;
      yield* reading.take(cards, remarks.deck.line, flaw);
      nextLine = remarks.deck.line + cards.controls.length;
    }
    if (reading && (remarks.damaged || remarks.deck?.ended)) {
      if (remarks.damaged) yield* reading.reject(nextLine, `the rest of the deck cannot be read: ${remarks.cause}`);
      yield* reading.end();
      reading = undefined;
    }

    if (remarks.damaged) {
      yield* inMasterMode(system.outages.persist(reader.unit.name, { do: 'clear' }));
    } else if (hasStatus(status1, ReaderStatus.hopperEmpty)) {
      slave.q = GEIN_READER;
      yield* slave.mme(Mme.GESPEC);
    } else if (!isReady(status1) && !cards.isLastBad && !hasStatus(status1, ReaderStatus.lastBatch)) {
      // Where people attend, only one of them can have given the read up, and GEIN has nothing to do but try again.
      if (system.outages.waitsWithoutEnd) continue;
      system.fail(`${reader.unit.name} cannot read jobs: ${remarks.cause ?? describeStatus('card-reader', status1)}`);
      return;
    } else if (!remarks.deck && cards.controls.length > 0) {
      system.fail(`${reader.unit.name} cannot read jobs: its answer has cards, but no remark.deck`);
      return;
    }
  }
}
