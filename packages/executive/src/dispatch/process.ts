import type { Word, Words } from '@gecos/ge600';
import { type Program, SSA_WORDS } from '@gecos/ios';
import { Signal, type Task } from '@gecos/task';
import type { Region } from '../resources/memory.ts';
import type { Abort } from './aborts.ts';

/** Why a slave program has stopped running. */
export type SlaveTrap =
  /** `parameters` is the address of the word after the MME. */
  | { kind: 'mme'; number: number; parameters: number }
  | { kind: 'abort'; abort: Abort }
  /** Its turn is over. */
  | { kind: 'timer' }
  /** A system program enters master mode, for as long as the task takes. */
  | { kind: 'master'; task: Task };

export interface Turn {
  trap: SlaveTrap;
  /** The processor time that it took. */
  micros: number;
}

/** What runs in a slave program's memory. */
export interface SlaveCode {
  a: Word;
  q: Word;
  /** Runs up to the next trap. The timer is set to the budget. */
  run(budgetMicros: number): Turn;
  /** Goes on after the MME and so many words more. Unless this is called, the next run raises the same MME again. */
  skip(words: number): void;
  /** Saves the main level's registers, and goes to a courtesy call. */
  enterCall(address: number): void;
  leaveCall(): void;
  /** The slave area has grown. */
  resize(memory: Words): void;
  showRegisters(): string[];
}

/** Where MME GESYOT sends an activity's records. */
export interface OutputCollector {
  /** Takes the records from `from` up to `to` in the program's memory. */
  collect(from: number, to: number): Task;
  /** Takes lines of the system's own, such as a dump. */
  print(lines: readonly string[], onNewPage: boolean): Task;
  /** The slave service area is lost, and no write is under way. */
  forgetBuffers(): void;
}

/** What MMEs can do for the program of a job, and not for one of the system's. Each `more` tells if it was granted. */
export interface ActivityServices {
  readonly sysout: OutputCollector;
  switches: Word;
  moreCore(words: number): boolean;
  moreLinks(fileCode: string, count: number): boolean;
  moreTape(fileCode: string): Task<boolean>;
  release(fileCode: string): Task;
  /** Changes what becomes of a file at the activity's end. */
  dispose(fileCode: string, letter: string): void;
}

/** A slave program, as the dispatcher and the MMEs know it. */
export class Process {
  readonly program: Program;
  region: Region;
  /** The slave area. */
  memory: Words;
  readonly code: SlaveCode;
  limitMicros = Number.POSITIVE_INFINITY;
  activity: ActivityServices | undefined;
  /** A stop waits for it, so it runs on when the dispatcher is halted. */
  isAwaited = false;

  /** Processor time used, and how much of it since the program last had to wait. */
  micros = 0;
  microsSinceWait = 0;
  isInMasterMode = false;
  isEnding = false;
  abort: Abort | undefined;
  /** Notified when the program is to end, and when it leaves master mode. */
  readonly changed = new Signal();

  private readonly core: Words;
  private readonly windows: { words: Words; offset: number }[] = [];

  constructor(core: Words, program: Program, region: Region, load: (memory: Words, program: Program) => SlaveCode) {
    this.core = core;
    this.program = program;
    this.region = region;
    this.memory = this.window(0, program.upper - program.lal);
    this.code = load(this.memory, program);
  }

  /** Words of its region, by their offset to the LAL, wherever the program is moved to. */
  window(offset: number, length: number): Words {
    const words = this.core.view(this.program.lal + offset, length);
    this.windows.push({ words, offset });
    return words;
  }

  moveTo(region: Region): void {
    this.region = region;
    this.program.lal = region.start + SSA_WORDS;
    this.program.upper = region.end;
    for (const { words, offset } of this.windows) words.moveTo(this.core, this.program.lal + offset);
  }

  /** The region holds the program already, and has more room. */
  growInto(region: Region): void {
    this.moveTo(region);
    const length = region.end - this.program.lal;
    if (length === this.memory.length) return;
    this.memory = this.window(0, length);
    this.code.resize(this.memory);
  }

  /** The first abort is the one that is reported. */
  end(abort?: Abort): void {
    this.isEnding = true;
    this.abort ??= abort;
    this.changed.notify();
  }
}
