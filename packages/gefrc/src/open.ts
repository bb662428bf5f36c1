// A utility's files, whatever media the job has given it for them.

import { type ActivityContext, Mme, More, MoreReturn } from '@gecos/executive';
import { halves, twoCharacterWord } from '@gecos/ge600';
import { MassInput, TapeInput } from './block-input.ts';
import { MassOutput, SysoutOutput, TapeOutput } from './block-output.ts';
import { CardInput } from './card-input.ts';
import { DeckInput } from './deck-input.ts';
import { CARDS, FrameTextOutput, PAGES, ROLL } from './frame-text.ts';
import type { GeneratorSlave, SlaveRoutine } from './generator-slave.ts';
import { BLOCKS_PER_REQUEST } from './mass-file.ts';
import { PaperTapeInput, PaperTapeOutput } from './paper-tape.ts';
import { describeFile, type RecordInput, type RecordOutput } from './records.ts';
import { TypewriterInput, TypewriterOutput } from './typewriter.ts';
import { PrinterOutput, PunchOutput } from './unit-output.ts';

export function* openInput(slave: GeneratorSlave, context: ActivityContext, code: string): SlaveRoutine<RecordInput> {
  const file = yield* describeFile(slave, code);
  switch (file.type) {
    case 'card-reader':
      return new DeckInput(new CardInput(slave, code, () => context.takeRemarks(code)), code, context.unitOf(code));
    case 'magnetic-tape':
      return new TapeInput(slave, code);
    case 'paper-tape':
      return new PaperTapeInput(slave, code, context.unitOf(code));
    case 'typewriter':
      return new TypewriterInput(slave, code, `${context.job.snumb} ${code}: `);
    default: {
      const input = new MassInput(slave, code);
      input.open(file);
      return input;
    }
  }
}

export function* openOutput(slave: GeneratorSlave, context: ActivityContext, code: string): SlaveRoutine<RecordOutput> {
  const file = yield* describeFile(slave, code);
  switch (file.type) {
    case undefined:
      return new FrameTextOutput(new SysoutOutput(slave, code), PAGES);
    case 'printer':
      return new FrameTextOutput(new PrinterOutput(slave, code), PAGES);
    case 'card-punch':
      return new FrameTextOutput(new PunchOutput(slave, code), CARDS);
    case 'magnetic-tape':
      return new TapeOutput(slave, code);
    case 'paper-tape':
      return new PaperTapeOutput(slave, code);
    case 'typewriter':
      return new FrameTextOutput(new TypewriterOutput(slave, code), ROLL);
    default: {
      const output = new MassOutput(slave, code, BLOCKS_PER_REQUEST, linkRequester(slave, code));
      output.open(file, context.positionOf(code));
      return output;
    }
  }
}

/** Gives a routine that asks for one more link for the file, and tells whether it got it. */
export function linkRequester(slave: GeneratorSlave, code: string): () => SlaveRoutine<boolean> {
  const oneLink = slave.reserve(1);
  slave.memory.set(oneLink, halves(More.links, 1));
  return function* () {
    slave.q = twoCharacterWord(code);
    return (yield* slave.mme(Mme.GEMORE, oneLink)) === MoreReturn.granted;
  };
}
