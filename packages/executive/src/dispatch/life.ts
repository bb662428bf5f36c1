// A slave program from its loading to the moment when none of its I/O is left: .MBRT1, as far as IOS needs it.

import type { Words } from '@gecos/ge600';
import { abortIo, awaitsSpecial, type IoEntry, Program, SSA_WORDS, stopIo } from '@gecos/ios';
import type { Task } from '@gecos/task';
import type { Region } from '../allocation/memory.ts';
import { delay, type System } from '../system.ts';
import { Process, type SlaveCode } from './process.ts';

/** .SNIO of every slave program. One more is kept for the SYSOUT collector. */
export const IO_ENTRIES = 16;

export interface Loading {
  name: string;
  region: Region;
  isEssential?: boolean;
  load(memory: Words, program: Program): SlaveCode;
}

export function loadProcess({ ios }: System, { name, region, isEssential = false, load }: Loading): Process {
  const lal = region.start + SSA_WORDS;
  ios.core.clear(region.start, region.end - region.start);
  const memory = ios.core.view(lal, region.end - lal);
  const program = new Program({
    name,
    lal,
    upper: region.end,
    entries: IO_ENTRIES,
    reserve: 1,
    essential: isEssential,
  });
  return new Process(program, memory, load(memory, program));
}

export function* runProcess(system: System, process: Process): Task {
  const { ios, dispatcher, settled, gepr, room } = system;
  const { program } = process;
  dispatcher.add(process);
  yield* process.changed.until(() => process.isEnding);
  // The end may have been asked for from inside IOS.
  yield delay(room, 0);

  // After a normal end, what the program asked for is still done, unless it waits for a button that nobody will press.
  yield* settled.until(() => !!process.abort || !hasIoUnderWay(program));

  stopIo(ios, program);
  system.operator.withdrawQuestions(program);
  yield* settled.until(() => !program.entriesInUse().some((it) => it.state === 'in-transmission' || gepr.holds(it)));
  for (const entry of program.entriesInUse()) {
    if (entry.unanswered && !entry.dontAbort) yield* room.fence(entry.sct.unit.name);
  }
  abortIo(ios, program);
  yield* process.changed.until(() => !process.isInMaster);
  yield* settled.until(() => program.outstanding === 0);
  dispatcher.remove(process);
}

function hasIoUnderWay(program: Program): boolean {
  const requests = program.entriesInUse().filter((entry) => entry.state !== 'courtesy-call');
  const isHeld = (entry: IoEntry): boolean => awaitsSpecial(entry) && entry.sct.stoppedBy !== entry;
  const isBehindHeld = ({ sct, state }: IoEntry): boolean =>
    state === 'linked' && requests.some((other) => other.sct === sct && isHeld(other));
  return !requests.every(isBehindHeld);
}

/** Ends a program from outside. */
export function abortProcess(system: System, process: Process, code: string, detail: string): void {
  process.end({ code, detail });
  system.room.after(0, () => system.settled.notify());
}
