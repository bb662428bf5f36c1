// A slave program from its loading to the moment when none of its I/O is left: .MBRT1, as far as IOS needs it.

import type { Words } from '@gecos/ge600';
import {
  abortIo,
  awaitsSpecial,
  closeLines,
  type IoEntry,
  type Ios,
  logicalChannelOf,
  Program,
  SSA_WORDS,
  stopIo,
} from '@gecos/ios';
import type { Task } from '@gecos/task';
import type { Region } from '../allocation/memory.ts';
import { delay, type System } from '../system.ts';
import type { Abort } from './aborts.ts';
import { Process, type SlaveCode } from './process.ts';

/** .SNIO of every slave program. One more is kept for the SYSOUT collector. */
const IO_ENTRIES = 16;

export interface Loading {
  name: string;
  region: Region;
  isEssential?: boolean;
  load(memory: Words, program: Program): SlaveCode;
}

export function loadProcess({ ios }: System, { name, region, isEssential = false, load }: Loading): Process {
  const lal = region.start + SSA_WORDS;
  ios.core.clear(region.start, region.end - region.start);
  const program = new Program({
    name,
    lal,
    upper: region.end,
    entries: IO_ENTRIES,
    reserve: 1,
    essential: isEssential,
  });
  return new Process(ios.core, program, region, load);
}

export function* runProcess(system: System, process: Process): Task {
  const { ios, dispatcher, settled, gepr, room } = system;
  const { program } = process;
  dispatcher.add(process);
  yield* process.changed.until(() => process.isEnding);
  // The end may have been asked for from inside IOS.
  yield delay(room, 0);
  yield* system.swapper.bringIn(process);
  closeLines(ios, program);

  // After a normal end, what the program asked for is still done, unless it waits for a button that nobody will press.
  yield* settled.until(() => !!process.abort || !hasIoUnderWay(ios, program));

  stopIo(ios, program);
  system.operator.withdraw(program);
  yield* settled.until(() => !program.entriesInUse().some((it) => it.state === 'in-transmission' || gepr.holds(it)));
  for (const entry of program.entriesInUse()) {
    if (entry.unanswered && !entry.dontAbort) yield* room.fence(entry.sct.unit.name);
  }
  abortIo(ios, program);
  yield* process.changed.until(() => !process.isInMaster);
  yield* settled.until(() => program.outstanding === 0);
  dispatcher.remove(process);
}

function hasIoUnderWay(ios: Ios, program: Program): boolean {
  const isHeld = (entry: IoEntry): boolean => awaitsSpecial(entry) && entry.sct.stoppedBy !== entry;
  const waitsForButton = (entry: IoEntry): boolean => {
    const { queue, module } = logicalChannelOf(ios, entry.sct);
    // TYSL goes past a request that is held.
    const upToIt = module.type === 'typewriter' ? [entry] : queue.slice(0, queue.indexOf(entry) + 1);
    return (
      entry.state === 'linked' && upToIt.some((it) => it.program === program && it.sct === entry.sct && isHeld(it))
    );
  };
  return program.entriesInUse().some((entry) => entry.state !== 'courtesy-call' && !waitsForButton(entry));
}

/** Ends a program from outside. */
export function abortProcess(system: System, process: Process, abort: Abort): void {
  process.end(abort);
  system.room.after(0, () => system.settled.notify());
}
