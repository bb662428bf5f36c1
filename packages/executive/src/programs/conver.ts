// $ CONVER: copies file IN to file OT, a record at a time, between any two media.

import { CORE_BLOCK_WORDS, counted } from '@gecos/ge600';
import { DeckError } from '../deck/control-card.ts';
import type { Activity, Plan } from '../deck/plan.ts';
import { openInput, openOutput, requireWay } from '../files/open.ts';
import { copyRecords, FileProblem } from '../files/records.ts';
import type { Routine, Slave } from '../slave/slave.ts';
import type { ActivityProgram, Briefing } from './activities.ts';

const IN = 'IN';
const OT = 'OT';

export const CONVER: ActivityProgram = {
  name: 'CONVER',
  limits: { micros: Number.POSITIVE_INFINITY, words: 8 * CORE_BLOCK_WORDS, lines: Number.POSITIVE_INFINITY },
  check,
  main: conver,
};

function check({ line, files }: Activity, plan: Plan): void {
  for (const code of [IN, OT]) {
    const file = files.find((it) => it.code === code);
    const way = code === IN ? 'read' : 'write';
    if (!file) throw new DeckError(line, `$ CONVER needs a file with the code ${code}, to ${way}`);
    requireWay('CONVER', file, way);
    if (code === IN && file.holding?.links && file.holding.first === plan.activities.length - 1) {
      const cause = 'no earlier activity has saved this file, so it is empty; write it as X1S and read it as X1R';
      throw new DeckError(file.line, `$ ${file.name}: ${cause}`);
    }
  }
}

function* conver(slave: Slave, briefing: Briefing): Routine {
  const input = yield* openInput(slave, briefing, IN);
  const output = yield* openOutput(slave, briefing, OT);
  let problem: FileProblem | undefined;
  let records = 0;
  const count = (): boolean => {
    records++;
    return true;
  };
  try {
    try {
      yield* copyRecords(slave.memory, input, output, count);
    } catch (error) {
      // What was read before the trouble is still written, and the file properly ended. If nothing was, OT is left alone.
      if (!(error instanceof FileProblem) || error.fileCode !== IN || records === 0) throw error;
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
  briefing.note(`${counted(records, 'record').toUpperCase()} COPIED`);
}
