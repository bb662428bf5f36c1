// GEIN's reading of a deck that a station has sent.

import { ASCII_MEDIA, DeckNote, Media, recordControl, twoCharacters, unpackAscii } from '@gecos/ge600';
import { MassInput } from '../files/block-input.ts';
import { assignFile, describeFile, FileProblem } from '../files/records.ts';
import { DeckReading } from '../programs/deck-reading.ts';
import type { Spool } from '../programs/spool.ts';
import type { Routine } from '../slave/slave.ts';
import type { SpooledDeck } from './stations.ts';

const FILE = 'RM';

export class Intake {
  private readonly spool: Spool;
  private readonly input: MassInput;

  constructor(spool: Spool) {
    this.spool = spool;
    this.input = new MassInput(spool.slave, FILE, 1);
  }

  *read({ id, station, call, file }: SpooledDeck): Routine {
    const { input, spool } = this;
    const { system, slave, program } = spool;
    const deck = { id, name: `station ${twoCharacters(station)}`, station, call };
    const reading = new DeckReading(system, spool, deck);
    let line = 1;
    let flaw: string | undefined;
    assignFile(program, FILE, file);
    input.open(yield* describeFile(slave, FILE));
    try {
      for (let batch = yield* input.next(); batch; batch = yield* input.next()) {
        for (const [index, control] of batch.controls.entries()) {
          const at = batch.addresses[index];
          const { media, report, size } = recordControl.unpack(control);
          if (media === Media.bcdCard || media === Media.binaryCard) {
            yield* reading.take({ controls: [control], addresses: [at] }, line++, flaw);
            flaw = undefined;
          } else if (media === ASCII_MEDIA && size > 0) {
            const text = Buffer.from(unpackAscii(slave.memory, at, size)).toString();
            if (report === DeckNote.name && text) deck.name = text;
            if (report === DeckNote.flaw) flaw = text || `${deck.name}:${line}: a bad card`;
            if (report === DeckNote.gap) line++;
          }
        }
      }
    } catch (error) {
      if (!(error instanceof FileProblem)) throw error;
      yield* reading.reject(
        line,
        `the rest of the deck cannot be read back from the disc: ${system.remarks.explain(file, error.message)}`,
      );
    }
    yield* reading.end();
    system.stations.release(file);
    system.stations.decks.shift();
    system.stations.changed();
  }
}
