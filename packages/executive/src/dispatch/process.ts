import type { Word, Words } from '@gecos/ge600';
import type { Program } from '@gecos/ios';
import { Signal, type Task } from '@gecos/task';
import type { Abort } from './aborts.ts';

/** Why a slave program has stopped running. */
export type Trap =
  /** `parameters` is the address of the word after the MME. */
  | { kind: 'mme'; number: number; parameters: number }
  | { kind: 'abort'; abort: Abort }
  /** A system program enters master mode, for as long as the task takes. */
  | { kind: 'master'; task: Task };

/** What runs in a slave program's memory. */
export interface SlaveCode {
  a: Word;
  q: Word;
  /** Runs up to the next trap, and tells how much processor time that took. */
  run(): { trap: Trap; micros: number };
  /** Goes on after the MME and so many words more. Unless this is called, the next run raises the same MME again. */
  skip(words: number): void;
  /** Saves the main level's registers, and goes to a courtesy call. */
  enterCall(address: number): void;
  leaveCall(): void;
}

/** Where MME GESYOT sends an activity's records. */
export interface OutputCollector {
  /** Takes the records from `from` up to `to` in the program's memory. */
  collect(from: number, to: number): Task;
}

/** A slave program, as the dispatcher and the MMEs know it. */
export class Process {
  readonly program: Program;
  /** The slave area. */
  readonly memory: Words;
  readonly code: SlaveCode;
  limitMicros = Number.POSITIVE_INFINITY;
  sysout: OutputCollector | undefined;

  /** Processor time used. */
  micros = 0;
  isInCall = false;
  isInMaster = false;
  isEnding = false;
  abort: Abort | undefined;
  /** Notified when the program is to end, and when it leaves master mode. */
  readonly changed = new Signal();

  constructor(program: Program, memory: Words, code: SlaveCode) {
    this.program = program;
    this.memory = memory;
    this.code = code;
  }

  /** The first abort is the one that is reported. */
  end(abort?: Abort): void {
    this.isEnding = true;
    this.abort ??= abort;
    this.changed.notify();
  }
}
