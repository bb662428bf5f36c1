// GEIN, the input program. It reads decks from the system's card reader in an endless loop. Between those decks it
// reads the ones that remote stations have sent.

import { describeStatus, ReaderStatus } from '@gecos/devices';
import { type DeckName, Mme, type Peripherals, type RemarkLog, type UnitOutages } from '@gecos/executive';
import { CORE_BLOCK_WORDS, hasStatus, isReady, twoCharacterWord, type Word } from '@gecos/ge600';
import { CardInput, type GeneratorSlave, inMasterMode, type SlaveRoutine, sleep } from '@gecos/gefrc';
import { makePat, type Program } from '@gecos/ios';
import type { Stations } from '../remote/stations.ts';
import type { DeckSplitter } from './deck-splitter.ts';
import type { RemoteDeckReader } from './remote-deck-reader.ts';
import type { Spool } from './spool.ts';

export const GEIN_WORDS = 9 * CORE_BLOCK_WORDS;

const READER = 'CR';
export const GEIN_READER: Word = twoCharacterWord(READER);

interface GeinDependencies {
  remarks: RemarkLog;
  peripherals: Peripherals;
  outages: UnitOutages;
  stations: Stations;
  /** Stops the installation. */
  fail(reason: string): void;
  createDeckSplitter(spool: Spool, deck: DeckName): DeckSplitter;
  createSpool(slave: GeneratorSlave, program: Program): Spool;
  createRemoteDeckReader(spool: Spool): RemoteDeckReader;
}

export function* gein(deps: GeinDependencies, slave: GeneratorSlave, program: Program): SlaveRoutine {
  const { reader } = deps.peripherals;
  program.pat.set(GEIN_READER, makePat(reader));
  const input = new CardInput(slave, READER, () => deps.remarks.take(reader.unit.name));
  const spool = deps.createSpool(slave, program);
  const remoteDecks = deps.createRemoteDeckReader(spool);
  let reading: DeckSplitter | undefined;
  let nextLine = 1;
  for (;;) {
    if (!reading) {
      const { decks } = deps.stations;
      yield* input.prepare();
      yield* sleep(program, () => input.isDone || decks.length > 0);
      if (decks.length > 0) yield* remoteDecks.read(decks[0]);
      if (!input.isDone) continue;
    }
    const cards = yield* input.read();
    const { status1, remarks } = cards;
    if (remarks.deck) {
      reading ??= deps.createDeckSplitter(spool, remarks.deck);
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
      yield* inMasterMode(deps.outages.actWithRetry(reader.unit.name, { do: 'clear' }));
    } else if (hasStatus(status1, ReaderStatus.hopperEmpty)) {
      slave.q = GEIN_READER;
      yield* slave.mme(Mme.GESPEC);
    } else if (!isReady(status1) && !cards.isLastBad && !hasStatus(status1, ReaderStatus.lastBatch)) {
      // In an attended installation the read fails only if the operator aborts it, and GEIN can only try again.
      if (deps.outages.waitsForever) continue;
      deps.fail(`${reader.unit.name} cannot read jobs: ${remarks.cause ?? describeStatus('card-reader', status1)}`);
      return;
    } else if (!remarks.deck && cards.controls.length > 0) {
      deps.fail(`${reader.unit.name} cannot read jobs: its answer has cards, but no remark.deck`);
      return;
    }
  }
}
