import { CORE_BLOCK_WORDS } from '@gecos/ge600';
import { Signal } from '@gecos/task';
import type { IoEntry } from './entry.ts';
import type { Pat } from './pat.ts';

/** The slave service area lies just below a program's LAL. */
export const SSA_WORDS = CORE_BLOCK_WORDS;

export interface ProgramDescription {
  /** Up to six characters, for messages and accounting: a SNUMB, or a system program's name. */
  name: string;
  /** The lower address limit: where the program's word 0 is. */
  lal: number;
  /** The first address past its memory. */
  upper: number;
  /** .SNIO: the I/O entries that any request may use. */
  entries: number;
  /** Further entries, kept for I/O that must never wait for the others. */
  reserve: number;
  /** The system cannot do without it. Where GEPR would abort another program, this one is given the status. */
  essential: boolean;
}

/** What IOS keeps in a program's slave service area. */
export class Program {
  readonly name: string;
  /** These change only while the program is swapped out. */
  lal: number;
  upper: number;
  isSwapped = false;
  /** The job of which it is an activity. Only it gets the lines that are kept for that job. */
  job: object | undefined;
  readonly reserve: number;
  readonly essential: boolean;
  /** .SIOQ. A place that has never been used is empty. */
  readonly entries: (IoEntry | undefined)[];
  /** By file code. */
  readonly pat = new Map<number, Pat>();

  /** Requests that have been linked and have no status yet. */
  outstanding = 0;
  /** Guarded by .CRCCS. */
  readonly courtesyCalls: IoEntry[] = [];
  isInCall = false;
  /** What the main level waits for. Guarded by .CRDSP. */
  waiting: 'roadblock' | 'relinquish' | 'entry' | undefined;
  /** A request has ended since the program last waited. */
  hasNews = false;
  /** The program is ending: no more of its I/O is to start. */
  stopped = false;
  /** Master-mode routines wait here. The dispatcher wakes them when it takes the program from its queue. */
  readonly dispatched = new Signal();

  constructor({ name, lal, upper, entries, reserve, essential }: ProgramDescription) {
    this.name = name;
    this.lal = lal;
    this.upper = upper;
    this.reserve = reserve;
    this.essential = essential;
    this.entries = Array.from({ length: entries + reserve });
  }

  /** It has an entry in use, or a courtesy call due or running. A request that waits on a terminal has neither. */
  get isBusy(): boolean {
    return this.isInCall || this.courtesyCalls.length > 0 || this.entries.some(isInUse);
  }

  entriesInUse(): IoEntry[] {
    return this.entries.filter(isInUse);
  }
}

const isInUse = (entry: IoEntry | undefined): entry is IoEntry => entry !== undefined && entry.state !== 'open';
