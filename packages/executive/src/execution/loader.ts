// Loads an assembled program from its B* file, and describes where it was aborted.

import { CORE_BLOCK_WORDS, octal } from '@gecos/ge600';
import type { Ios } from '@gecos/ios';
import type { Task } from '@gecos/task';
import { type Abort, describeAbort } from '../dispatch/aborts.ts';
import type { MachineCode } from '../dispatch/machine-code.ts';
import type { Process } from '../dispatch/process.ts';
import type { Activity, ObjectProgram } from '../jobs/plan.ts';
import type { RemarkLog } from '../machine/remarks.ts';
import { moveImage } from '../resources/core-image.ts';

/** The loader. If it cannot do its work, the program ends before it has begun. */
export function* loadObject(
  ios: Ios,
  remarks: RemarkLog,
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
export function describeAbortAtSource(abort: Abort, code: MachineCode, object: ObjectProgram, card: string): string {
  // An I/O may fail long after the program has gone on from its MME.
  const address = abort.sequence === undefined ? code.ic : abort.sequence - 1;
  const source = object.sourceOf(address);
  return [
    `${source ? object.placeOf(source.line) : card}: ${describeAbort(abort)}`,
    `at ${octal(address, 6)}: ${source?.text.trim() ?? 'no line of the program is there'}`,
    ...code.showRegisters(),
  ].join('\n    ');
}
