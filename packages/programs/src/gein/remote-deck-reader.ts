// Reads a deck that a remote station has sent from its spool file, and feeds its cards to GEIN.

import type { DeckName, RemarkLog } from '@gecos/executive';
import { ASCII_MEDIA, DeckNote, Media, recordControl, unpackAscii } from '@gecos/ge600';
import { assignFile, describeFile, FileError, type SlaveRoutine, SpoolInput } from '@gecos/gefrc';
import type { MassFile } from '@gecos/ios';
import type { SpooledDeck, Stations } from '../remote/stations.ts';
import type { DeckSplitter } from './deck-splitter.ts';
import type { Spool } from './spool.ts';

const FILE = 'RM';

interface RemoteDeckReaderDependencies {
  remarks: RemarkLog;
  stations: Stations;
  createDeckSplitter(spool: Spool, deck: DeckName, file: MassFile): DeckSplitter;
}

export class RemoteDeckReader {
  private readonly deps: RemoteDeckReaderDependencies;
  private readonly spool: Spool;
  private readonly input: SpoolInput;

  constructor(deps: RemoteDeckReaderDependencies, spool: Spool) {
    this.deps = deps;
    this.spool = spool;
    this.input = new SpoolInput(spool.slave, FILE, 1);
  }

  *read({ file, ...deck }: SpooledDeck): SlaveRoutine {
    const { input, spool } = this;
    const { slave, program } = spool;
    const reading = this.deps.createDeckSplitter(spool, deck, file);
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
            const text = new TextDecoder('utf-8', { ignoreBOM: true }).decode(unpackAscii(slave.memory, at, size));
            if (report === DeckNote.name && text) deck.name = text;
            if (report === DeckNote.flaw) flaw = text || `${deck.name}:${line}: a bad card`;
            if (report === DeckNote.gap) line++;
          }
        }
      }
    } catch (error) {
      if (!(error instanceof FileError)) throw error;
      yield* reading.rejectRest(
        line,
        `the rest of the deck cannot be read back from the disc: ${this.deps.remarks.explain(file, error.message)}`,
      );
    }
    yield* reading.end();
    this.deps.stations.decks.shift();
    this.deps.stations.changed();
  }
}
