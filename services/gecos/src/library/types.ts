// The public types of gecos-ios. This file imports no workspace, so that its declarations stand alone.

import type { Fault, Job, Site, Summary } from './schema-types.ts';

export interface StartOptions {
  /** The installation's folder. Without it, a temporary one is made, and removed at the stop. */
  out?: string;
  /** The path of a site file, or the content of one as an object. */
  site?: string | Site;
  /** Files to mount, in the syntax of `--mount`: `CR2=data.txt`. */
  mounts?: readonly string[];
  /** A fault plan, with the same content as a plan file. */
  faults?: Plan;
  /** Slave programs, by the name that a `$ PROGRAM` card gives. */
  programs?: Readonly<Record<string, SlaveProgram>>;
  /** The file to write a trace to. */
  trace?: string;
  /**
   * Goes on with the work that `out` holds, as `gecos up` does. With `cold`, it runs the jobs that had not started and
   * aborts the others. By default it boots anew, and sets unfinished work aside.
   */
  resume?: boolean | 'cold';
}

/** An embedded installation. Its time is simulated, and passes only while one of these calls is under way. */
export interface Installation {
  readonly out: string;
  /** The last 100 errors that the services have logged, such as the cause of a cold boot, and the work set aside. */
  readonly notices: readonly string[];
  /** Runs the jobs of a deck to their end. `name` is used in error messages. */
  run(deck: string | Uint8Array, name?: string): Promise<RunResult>;
  /** Runs the jobs that `resume` found unfinished to their end. Their decks are reported whole. */
  finish(): Promise<RunResult>;
  /** Resolves when the fault is armed. Its `after` counts from now. */
  inject(fault: Fault, seed?: number): Promise<void>;
  /** Flushes the accounts, writes summary.json and frees the folder. Jobs that are still running are kept for `resume`. */
  stop(): Promise<Summary>;
}

export interface Plan {
  seed?: number;
  faults: readonly Fault[];
}

export interface RunResult {
  jobs: Job[];
  /** What the printers printed for these jobs. */
  paper: string;
  /** What the operator's console typed while they ran. */
  console: string;
  /** By card punch: the cards that it punched while they ran, as the lines of a deck file. */
  cards: Record<string, string[]>;
  /** By paper tape unit: the frames that it punched while they ran. */
  paperTape: Record<string, Uint8Array>;
  /** By serial: the whole of each reel that was written while they ran, but for accounting reels. */
  reels: Record<string, ReelItem[]>;
}

/** `text` is a record's words as BCD, and `error` means that it is flagged as bad. Nothing is read past `damage`. */
export type ReelItem =
  | { type: 'record'; words: number[]; text: string; error: boolean }
  | { type: 'mark' }
  | { type: 'damage'; message: string };

/** A generator function. It gives up the processor only by `yield* slave.io(…)` or `yield* slave.mme(…)`. */
export type SlaveProgram = (slave: Slave) => Routine;

export type Routine<Result = void> = Generator<unknown, Result, unknown>;

/** A program's own core and registers. A word is a number below 2 ** 36, and an address counts from the program's LAL. */
export interface Slave {
  a: number;
  q: number;
  get(address: number): number;
  set(address: number, word: number): void;
  /** Puts words, BCD text or a number of zero words in free core, and returns their address. */
  place(content: readonly number[] | string | number): number;
  /** Returns an address for the routine, to put in the last word of a select sequence. */
  courtesyCall(routine: () => Routine): number;
  /**
   * Raises an MME, such as `GEINOS`. `parameters` is the address of the words that would follow it. Returns how many of
   * those words the MME skips.
   */
  mme(name: string, parameters?: number): Routine<number>;
  /**
   * Performs one whole request: builds the select sequence, raises GEINOS and waits. `command` is a mnemonic, such as
   * `WTB`, or a command word. `data` is the words or text to write, or the number of words to read. `block` is for a
   * random file.
   */
  io(
    fileCode: string,
    command: string | number,
    data?: readonly number[] | string | number,
    block?: number,
  ): Routine<Transfer>;
}

export interface Transfer {
  /** The major status and the substatus, from word 1. A major status of 0 is "ready". */
  major: number;
  substatus: number;
  status1: number;
  status2: number;
  /** The words that were read, and the same as BCD text without trailing blanks. */
  words: number[];
  text: string;
}
