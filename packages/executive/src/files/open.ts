// A utility's files, whatever media the job has given it for them.

import { halves, twoCharacterWord } from '@gecos/ge600';
import { DeckError, type FileCardName } from '../deck/control-card.ts';
import type { FileCard } from '../deck/file-card.ts';
import { Mme, More, MoreReturn } from '../dispatch/mme-numbers.ts';
import type { Briefing } from '../programs/activities.ts';
import type { Routine, Slave } from '../slave/slave.ts';
import { MassInput, TapeInput } from './block-input.ts';
import { MassOutput, SysoutOutput, TapeOutput } from './block-output.ts';
import { CardInput } from './card-input.ts';
import { DeckInput } from './deck-input.ts';
import { CARDS, FrameTextOutput, PAGES, ROLL } from './frame-text.ts';
import { BLOCKS_PER_REQUEST } from './mass-file.ts';
import { PaperTapeInput, PaperTapeOutput } from './paper-tape.ts';
import { describeFile, type Input, type Output } from './records.ts';
import { TypewriterInput, TypewriterOutput } from './typewriter.ts';
import { PrinterOutput, PunchOutput } from './unit-output.ts';

/** The file cards whose files cannot be read, and those whose files cannot be written. */
const WRONG_WAY: Record<'read' | 'write', readonly FileCardName[]> = {
  read: ['PRINT', 'PUNCH', 'PPTP', 'SYSOUT'],
  write: ['READ', 'PPTR', 'DATA'],
};

/** Throws a DeckError if the program could not use the card's file in that way. */
export function requireWay(program: string, { name, line }: FileCard, way: 'read' | 'write'): void {
  if (WRONG_WAY[way].includes(name)) throw new DeckError(line, `$ ${program} cannot ${way} a $ ${name} file`);
}

export function* openInput(slave: Slave, briefing: Briefing, code: string): Routine<Input> {
  const file = yield* describeFile(slave, code);
  switch (file.type) {
    case 'card-reader':
      return new DeckInput(new CardInput(slave, code, () => briefing.takeRemarks(code)), code, briefing.unitOf(code));
    case 'magnetic-tape':
      return new TapeInput(slave, code);
    case 'paper-tape':
      return new PaperTapeInput(slave, code, briefing.unitOf(code));
    case 'typewriter':
      return new TypewriterInput(slave, code, `${briefing.job.snumb} ${code}: `);
    default: {
      const input = new MassInput(slave, code);
      input.open(file);
      return input;
    }
  }
}

export function* openOutput(slave: Slave, briefing: Briefing, code: string): Routine<Output> {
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
      const output = new MassOutput(slave, code, BLOCKS_PER_REQUEST, growing(slave, code));
      output.open(file, briefing.positionOf(code));
      return output;
    }
  }
}

/** Gives a routine that asks for one more link for the file, and tells whether it got it. */
export function growing(slave: Slave, code: string): () => Routine<boolean> {
  const oneLink = slave.reserve(1);
  slave.memory.set(oneLink, halves(More.links, 1));
  return function* () {
    slave.q = twoCharacterWord(code);
    return (yield* slave.mme(Mme.GEMORE, oneLink)) === MoreReturn.granted;
  };
}
