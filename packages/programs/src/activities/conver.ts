// $ CONVER: copies file IN to file OT, a record at a time, between any two media.

import type { Activity, ActivityContext } from '@gecos/executive';
import { CORE_BLOCK_WORDS, counted } from '@gecos/ge600';
import { copyRecords, FileError, GeneratorSlave, openInput, openOutput, type SlaveRoutine } from '@gecos/gefrc';
import { DeckError } from '../deck/control-card.ts';
import { requireDirection } from '../deck/file-card.ts';
import type { ActivityDefinition, Planner } from '../deck/planner.ts';

const IN = 'IN';
const OT = 'OT';

export const CONVER: ActivityDefinition = {
  name: 'CONVER',
  limits: { micros: Number.POSITIVE_INFINITY, words: 8 * CORE_BLOCK_WORDS, lines: Number.POSITIVE_INFINITY },
  check,
  createCode: (memory, context) => new GeneratorSlave(memory, (slave) => conver(slave, context)),
};

function check({ line, files }: Activity, plan: Planner): void {
  for (const code of [IN, OT]) {
    const file = files.find((it) => it.code === code);
    const direction = code === IN ? 'read' : 'write';
    if (!file) throw new DeckError(line, `$ CONVER needs a file with the code ${code}, to ${direction}`);
    requireDirection('CONVER', file, direction);
    if (code === IN && file.resource?.links && file.resource.first === plan.activities.length - 1) {
      const cause = 'no earlier activity has saved this file, so it is empty; write it as X1S and read it as X1R';
      throw new DeckError(file.line, `$ ${file.name}: ${cause}`);
    }
  }
}

function* conver(slave: GeneratorSlave, context: ActivityContext): SlaveRoutine {
  const input = yield* openInput(slave, context, IN);
  const output = yield* openOutput(slave, context, OT);
  let failure: FileError | undefined;
  let records = 0;
  const count = (): boolean => {
    records++;
    return true;
  };
  try {
    try {
      yield* copyRecords(slave.memory, input, output, count);
    } catch (error) {
      // After an input error, still write the records read so far and close OT. If none were read, leave OT untouched.
      if (!(error instanceof FileError) || error.fileCode !== IN || records === 0) throw error;
      failure = error;
    }
    yield* output.close();
  } catch (error) {
    if (!(error instanceof FileError)) throw error;
    failure ??= error;
  }
  if (failure) {
    context.attributeAbortTo(failure.fileCode);
    yield* slave.abort('CV', failure.message);
  }
  context.note(`${counted(records, 'record').toUpperCase()} COPIED`);
}
