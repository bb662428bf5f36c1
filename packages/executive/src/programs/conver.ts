// $ CONVER: copies file IN to file OT, a record at a time, between any two media.

import { CORE_BLOCK_WORDS, halves, twoCharacterWord } from '@gecos/ge600';
import { DeckError } from '../deck/control-card.ts';
import type { Activity, Limits, Plan } from '../deck/plan.ts';
import { Mme, MORE_LINKS } from '../dispatch/mme-numbers.ts';
import { MassInput, TapeInput } from '../files/block-input.ts';
import { MassOutput, SysoutOutput, TapeOutput } from '../files/block-output.ts';
import { CardInput } from '../files/card-input.ts';
import { DeckInput } from '../files/deck-input.ts';
import { BLOCKS_PER_REQUEST } from '../files/mass-file.ts';
import { PaperTapeInput, PaperTapeOutput } from '../files/paper-tape.ts';
import { copyRecords, describeFile, FileProblem, type Input, type Output } from '../files/records.ts';
import { TypewriterInput, TypewriterOutput } from '../files/typewriter.ts';
import { PrinterOutput, PunchOutput } from '../files/unit-output.ts';
import type { UnitRemarks } from '../remarks.ts';
import type { Routine, Slave } from '../slave/slave.ts';

const IN = 'IN';
const OT = 'OT';

export const CONVER_LIMITS: Limits = {
  micros: Number.POSITIVE_INFINITY,
  words: 8 * CORE_BLOCK_WORDS,
  lines: Number.POSITIVE_INFINITY,
};

/** What a utility may know beyond its MMEs, so that its messages can name places. */
export interface Briefing {
  snumb: string;
  unitOf(fileCode: string): string;
  /** The block at which a linked file stands. */
  positionOf(fileCode: string): number;
  takeRemarks(fileCode: string): UnitRemarks;
  /** Adds a line to the execution report. */
  note(text: string): void;
  /** Says that the abort which follows is about this file. */
  blame(fileCode: string): void;
}

const WRONG_WAY: Record<string, readonly string[]> = {
  [IN]: ['PRINT', 'PUNCH', 'PPTP', 'SYSOUT'],
  [OT]: ['READ', 'PPTR', 'DATA'],
};

export function checkConver({ line, files }: Activity, plan: Plan): void {
  for (const [code, wrongCards] of Object.entries(WRONG_WAY)) {
    const file = files.find((it) => it.code === code);
    const way = code === IN ? 'read' : 'write';
    if (!file) throw new DeckError(line, `$ CONVER needs a file with the code ${code}, to ${way}`);
    if (wrongCards.includes(file.name)) throw new DeckError(file.line, `$ CONVER cannot ${way} a $ ${file.name} file`);
    if (code === IN && file.holding?.links && file.holding.first === plan.activities.length - 1) {
      const cause = 'no earlier activity has saved this file, so it is empty; write it as X1S and read it as X1R';
      throw new DeckError(file.line, `$ ${file.name}: ${cause}`);
    }
  }
}

export function* conver(slave: Slave, briefing: Briefing): Routine {
  const input = yield* openInput(slave, briefing);
  const output = yield* openOutput(slave, briefing);
  let problem: FileProblem | undefined;
  let records = 0;
  try {
    try {
      records = yield* copyRecords(slave.memory, input, output);
    } catch (error) {
      // What was read before the trouble is still written, and the file properly ended.
      if (!(error instanceof FileProblem) || error.fileCode !== IN) throw error;
      problem = error;
    }
    yield* output.close();
  } catch (error) {
    if (!(error instanceof FileProblem)) throw error;
    problem ??= error;
  }
  if (problem) {
    briefing.blame(problem.fileCode);
    yield* slave.abort('CV', problem.message);
  }
  briefing.note(`${records} ${records === 1 ? 'RECORD' : 'RECORDS'} COPIED`);
}

function* openInput(slave: Slave, briefing: Briefing): Routine<Input> {
  const file = yield* describeFile(slave, IN);
  switch (file.type) {
    case 'card-reader':
      return new DeckInput(new CardInput(slave, IN, () => briefing.takeRemarks(IN)), IN, briefing.unitOf(IN));
    case 'magnetic-tape':
      return new TapeInput(slave, IN);
    case 'paper-tape':
      return new PaperTapeInput(slave, IN, briefing.unitOf(IN));
    case 'typewriter':
      return new TypewriterInput(slave, IN, `${briefing.snumb} IN: `);
    default: {
      const input = new MassInput(slave, IN);
      input.open(file);
      return input;
    }
  }
}

function* openOutput(slave: Slave, briefing: Briefing): Routine<Output> {
  const file = yield* describeFile(slave, OT);
  switch (file.type) {
    case undefined:
      return new SysoutOutput(slave, OT);
    case 'printer':
      return new PrinterOutput(slave, OT);
    case 'card-punch':
      return new PunchOutput(slave, OT);
    case 'magnetic-tape':
      return new TapeOutput(slave, OT);
    case 'paper-tape':
      return new PaperTapeOutput(slave, OT);
    case 'typewriter':
      return new TypewriterOutput(slave, OT);
    default: {
      const oneLink = slave.reserve(1);
      slave.memory.set(oneLink, halves(MORE_LINKS, 1));
      const output = new MassOutput(slave, OT, BLOCKS_PER_REQUEST, function* () {
        slave.q = twoCharacterWord(OT);
        return (yield* slave.mme(Mme.GEMORE, oneLink)) === 2;
      });
      output.open(file, briefing.positionOf(OT));
      return output;
    }
  }
}
