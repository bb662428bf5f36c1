// Loads a slave program, runs it, and after its end waits until none of its I/O is left. The last step is the part of
// .MBRT1 (termination) that IOS depends on.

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
import type { Signal, Task } from '@gecos/task';
import type { Swapper } from '../allocation/swapper.ts';
import type { Dispatcher } from '../dispatch/dispatcher.ts';
import { Process, type SlaveCode } from '../dispatch/process.ts';
import type { Operator } from '../gepop/operator.ts';
import type { JobTable } from '../jobs/job-table.ts';
import type { Platform } from '../machine/platform.ts';
import { delay } from '../machine/waits.ts';
import type { Region } from '../resources/memory.ts';
import type { MountRequests } from '../units/mount-requests.ts';

/** .SNIO: the number of I/O entries that each slave program has. One more is reserved for the SYSOUT collector. */
const IO_ENTRIES = 16;

export interface LoadOptions {
  name: string;
  region: Region;
  isEssential?: boolean;
  load(memory: Words, program: Program): SlaveCode;
}

interface ProcessRunnerDependencies {
  ios: Ios;
  platform: Platform;
  settled: Signal;
  dispatcher: Dispatcher;
  operator: Operator;
  mounts: MountRequests;
  jobs: JobTable;
  swapper: Swapper;
  gepr: { holds(entry: IoEntry): boolean };
}

export class ProcessRunner {
  private readonly deps: ProcessRunnerDependencies;

  constructor(deps: ProcessRunnerDependencies) {
    this.deps = deps;
  }

  load({ name, region, isEssential = false, load }: LoadOptions): Process {
    const { ios } = this.deps;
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

  *run(process: Process): Task {
    const { ios, dispatcher, settled, gepr, platform } = this.deps;
    const { program } = process;
    dispatcher.add(process);
    yield* process.changed.until(() => process.isEnding);
    // Let the stack unwind: IOS may have ended the process in the middle of one of its own routines.
    yield delay(platform, 0);
    yield* this.deps.swapper.bringIn(process);
    closeLines(ios, program);

    // After a normal end, outstanding requests still complete, except those that wait for an operator's button.
    yield* settled.until(() => !!process.abort || !hasIoInProgress(ios, program));

    stopIo(ios, program);
    const job = this.deps.jobs.of(program);
    if (job) this.deps.mounts.withdraw(job);
    this.deps.operator.withdrawQuestions();
    yield* settled.until(() => !program.entriesInUse().some((it) => it.state === 'in-transmission' || gepr.holds(it)));
    for (const entry of program.entriesInUse()) {
      if (entry.unanswered && !entry.dontAbort) yield* platform.fence(entry.sct.unit.name);
    }
    abortIo(ios, program);
    yield* process.changed.until(() => !process.isInMasterMode);
    yield* settled.until(() => program.outstanding === 0);
    dispatcher.remove(process);
  }
}

function hasIoInProgress(ios: Ios, program: Program): boolean {
  const isHeld = (entry: IoEntry): boolean => awaitsSpecial(entry) && entry.sct.stoppedBy !== entry;
  const waitsForButton = (entry: IoEntry): boolean => {
    const { queue, module } = logicalChannelOf(ios, entry.sct);
    // TYSL, the typewriter's select routine, skips held requests, so those ahead in the queue do not block this one.
    const upToIt = module.type === 'typewriter' ? [entry] : queue.slice(0, queue.indexOf(entry) + 1);
    return (
      entry.state === 'linked' && upToIt.some((it) => it.program === program && it.sct === entry.sct && isHeld(it))
    );
  };
  return program.entriesInUse().some((entry) => entry.state !== 'courtesy-call' && !waitsForButton(entry));
}
