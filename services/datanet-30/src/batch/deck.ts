// Packs the cards that a station sends, and notes about them such as flaws, into GEFRC blocks.

import { ASCII_MEDIA, BLOCK_WORDS, BlockBuilder, DeckNote, packAscii, recordControl, Words } from '@gecos/ge600';
import { withoutUnprintable } from '@gecos/media';
import { FromStation } from '@gecos/protocol';
import { NOTE_BYTES } from '../limits.ts';
import { binaryCard, decimalCard, type StationCard, TOO_LONG } from './cards.ts';
import type { StationLine } from './station-lines.ts';

/** A flaw's message keeps only this much of the end of the deck's name, to leave room for the cause. */
const FLAW_NAME_CHARACTERS = 100;

const utf8 = new TextEncoder();

export class IncomingDeck {
  private readonly shortName: string;
  private readonly onFull: (block: Words) => void;
  private readonly builder = new BlockBuilder(new Words(BLOCK_WORDS));
  private serial = 0;
  private lineNumber = 0;

  /** `onFull` is called at most once for each line, since a note and a card together are smaller than a block. */
  constructor(name: string, onFull: (block: Words) => void) {
    this.shortName = [...name].slice(-FLAW_NAME_CHARACTERS).join('');
    this.onFull = onFull;
    this.addNote(DeckNote.name, name);
  }

  /** Adds a card, a flaw or a gap to the deck. Returns false for any other line. */
  add({ word, text, isCut }: StationLine): boolean {
    if (word === FromStation.card) this.addCard(decimalCard(text), isCut);
    else if (word === FromStation.binaryCard) this.addCard(binaryCard(text), isCut);
    else if (word === FromStation.flaw) this.addNote(DeckNote.flaw, text);
    else if (word === FromStation.gap) {
      this.lineNumber++;
      this.addNote(DeckNote.gap, '');
    } else return false;
    return true;
  }

  seal(): Words {
    return this.builder.block.slice(0, this.builder.seal(++this.serial));
  }

  private addCard({ media, words, flaw }: StationCard, isCut: boolean): void {
    this.lineNumber++;
    const cause = flaw ?? (isCut ? TOO_LONG : undefined);
    if (cause) this.addNote(DeckNote.flaw, `${this.shortName}:${this.lineNumber}: ${cause}`);
    this.addRecord(media, 0, words);
  }

  private addNote(report: number, text: string): void {
    const bytes = new Uint8Array(NOTE_BYTES);
    const { written } = utf8.encodeInto(withoutUnprintable(text), bytes);
    this.addRecord(ASCII_MEDIA, report, packAscii(bytes.subarray(0, written)));
  }

  private addRecord(media: number, report: number, words: Words): void {
    if (!this.builder.fits(words.length)) this.onFull(this.seal());
    this.builder.add(recordControl.pack({ size: words.length, media, report }), words, 0);
  }
}
