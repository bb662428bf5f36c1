// $ EXECUTE: loads the job's last assembly from its B*, at the addresses of its listing, and runs it.

import { CORE_BLOCK_WORDS, octal } from '@gecos/ge600';
import type { SourceLine } from '@gecos/gmap';
import type { Task } from '@gecos/task';
import { DeckError } from '../deck/control-card.ts';
import type { Activity } from '../deck/plan.ts';
import { type Abort, describeAbort } from '../dispatch/aborts.ts';
import type { MachineCode } from '../dispatch/machine-code.ts';
import type { Process } from '../dispatch/process.ts';
import { moveImage } from '../files/core-image.ts';
import { SECOND, type System } from '../system.ts';
import type { ActivityProgram } from './activities.ts';

/** What an assembly leaves beside its B*. */
export interface ObjectProgram {
  start: number;
  /** The core that it needs, and how much of that is on B*. */
  words: number;
  loaded: number;
  sourceOf(address: number): SourceLine | undefined;
  placeOf(line: number): string;
}

/** These set bits 6 to 11 of the switch word. */
export const SWITCH_OPTIONS = ['ON1', 'ON2', 'ON3', 'ON4', 'ON5', 'ON6'];

export const EXECUTE: ActivityProgram = {
  name: 'EXECUTE',
  limits: { micros: 180 * SECOND, words: 17 * CORE_BLOCK_WORDS, lines: 5000 },
  leastWords: 0,
  dataCode: 'I*',
  options: ['DUMP', 'NDUMP', ...SWITCH_OPTIONS],
  begin(activity, { activities }) {
    const object = activities.findLast((it) => it.object)?.object;
    if (!object)
      throw new DeckError(activity.line, '$ EXECUTE has no program; a $ GMAP must come before it in the job');
    object.last = activities.length - 1;
    activity.object = object;
  },
};

/** The loader. If it cannot do its work, the program ends before it has begun. */
export function* loadObject(
  { ios, remarks }: System,
  process: Process,
  activity: Activity,
  object: ObjectProgram,
): Task<boolean> {
  const { lal } = process.program;
  const file = activity.object?.file;
  const inK = (words: number): string => `${Math.ceil(words / CORE_BLOCK_WORDS)}K`;
  if (object.words > process.memory.length) {
    const detail = `the program needs ${inK(object.words)}, and has ${inK(process.memory.length)}; $ LIMITS can raise that`;
    process.end({ code: 'AL', detail });
  } else if (!file || !(yield* moveImage(ios, file, { start: lal, end: lal + object.loaded }, 'read'))) {
    process.end({ code: 'EP', detail: remarks.explain(file, 'the program cannot be read from B*') });
  }
  return !process.isEnding;
}

/** The abort's message, at the source line that it is due to. `card` is the place of the `$ EXECUTE`. */
export function postMortem(abort: Abort, code: MachineCode, object: ObjectProgram, card: string): string {
  // An I/O may fail long after the program has gone on from its MME.
  const address = abort.sequence === undefined ? code.ic : abort.sequence - 1;
  const source = object.sourceOf(address);
  return [
    `${source ? object.placeOf(source.line) : card}: ${describeAbort(abort)}`,
    `at ${octal(address, 6)}: ${source?.text.trim() ?? 'no line of the program is there'}`,
    ...code.showRegisters(),
  ].join('\n    ');
}
