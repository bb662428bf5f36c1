// The tables that describe a request. They point at each other, as they do in the manual:
//
//   Program --.SIOQ--> IoEntry --> Program, Pat, DeviceSct
//   Program --file code--> Pat --> DeviceSct, MassFile
//   DeviceSct --> PhysicalUnit, and the IoEntry that holds or has stopped the device
//
// A request names a logical device (its System Configuration Table, or SCT). The unit and the channel are looked up only
// at connect time, so GEPR can put another unit in its place.

import { CORE_BLOCK_WORDS, type MemoryLimits, type Space, type Step, type Word } from '@gecos/ge600';
import type { Unit } from '@gecos/site';
import { Signal } from '@gecos/task';
import type { StorageEntryPoints } from './storage.ts';
import { loadPoint } from './tape-position.ts';

export type EntryState = 'open' | 'building' | 'linked' | 'in-transmission' | 'on-line' | 'gepr' | 'courtesy-call';

/**
 * Which errors GEPR leaves to the program, in the order of the presets of status word 1 that select them: -1 to -5.
 * `noise` keeps a short bad record on tape from being skipped. `deck`, which is ours, is a bad card or an empty hopper.
 */
export const OVERRIDES = ['all', 'parity', 'alerts', 'noise', 'deck'] as const;
export type Override = 'none' | (typeof OVERRIDES)[number];

/** An offset to the LAL, or a routine of the hard core. */
export type CourtesyCall = number | ((entry: IoEntry) => void);

/** Where a disc or drum request has come to. Blocks count from the start of the file. */
export interface Placement {
  file: MassFile;
  block: number;
  blocksLeft: number;
  /** The request is for several linked records, which may come in several DCW strings. */
  isMultirecord: boolean;
  /** The linked records asked for that lie past the end of the file. */
  pastEnd: number;
  /** The seek word for the next run of consecutive blocks. */
  seek: Word;
  seekDone: boolean;
  /** The core that the DCWs span. */
  coreFrom: number;
  coreTo: number;
}

export const NOT_GESPECED = -1;

const NO_LIMITS: MemoryLimits = { lower: 0, upper: 0 };

/** An I/O entry: one request, from QUEUE until its status and courtesy call have been given. */
export class IoEntry {
  readonly program: Program;
  state: EntryState = 'building';
  /** The logical device. It is set before the entry is linked. */
  sct!: DeviceSct;
  pat: Pat | undefined;
  /** For a slave's request: its select sequence, as an offset to the LAL. */
  sequence: number | undefined;

  // The mailbox images. As records are done they move on, so that a reissue takes up where the last connect ended.
  command: Word = 0;
  firstDcw: Word = 0;
  nextDcw = 0;
  /** A typewriter's read after its write, and the address of the read's DCWs. */
  secondCommand: Word = 0;
  secondList = 0;
  /** That write, while TYPER gives the read alone. */
  prompt: Pick<IoEntry, 'command' | 'secondCommand' | 'firstDcw' | 'nextDcw'> | undefined;
  limits = NO_LIMITS;
  placement: Placement | undefined;

  /** An offset to the LAL, or 0. */
  statusPointer = 0;
  /** The number of status words that STRET stores. A GEROUT request has only the first. */
  statusWords: 1 | 2 = 2;
  courtesyCall: CourtesyCall = 0;
  override: Override = 'none';
  /** When GESPECed, the entry waits until the unit has given more special interrupts than this. */
  afterSpecial = NOT_GESPECED;
  stopped = false;
  dontAbort = false;
  /** One of GEPR's own commands, which pass the stop on their device. */
  servesGepr = false;
  /** True for .MDNET's own entry, which is always in its queue and is no program's request. */
  isPermanent = false;
  bypasses = 0;

  /** The commands of the last connect, with their DCW lists as they then were. */
  steps: readonly Step[] = [];
  /** The last connect may yet take effect, so the next one must be the same connect again. */
  unanswered = false;
  /** Reissues after an error since the request last made progress. */
  retries = 0;
  /** FMTAR has recorded an error in that time. A wait for a busy unit is a reissue too, but has no record. */
  hasRecord = false;
  status1: Word = 0;
  status2: Word = 0;

  constructor(program: Program) {
    this.program = program;
  }
}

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

/** Consecutive LINKs, LLINKs or diagnostic blocks. */
export interface Extent {
  first: number;
  count: number;
}

/** A file on a disc or a drum. */
export interface MassFile {
  readonly sct: DeviceSct;
  readonly space: Space;
  readonly random: boolean;
  readonly extents: Extent[];
  /** For a linked file: the 320-word record that is next, and how many have been written. */
  position: number;
  written: number;
  /** The blocks, counted from the start of the file, that it has written. The others hold an earlier owner's data. */
  readonly ownBlocks: Set<number>;
}

export function makeFile(sct: DeviceSct, space: Space, random: boolean, extents: Extent[] = []): MassFile {
  return { sct, space, random, extents, position: 0, written: 0, ownBlocks: new Set() };
}

/** An entry of a program's Peripheral Assignment Table: what a file code stands for. */
export interface Pat {
  readonly sct: DeviceSct;
  readonly file?: MassFile;
  /** The unit's count of special interrupts when the file was assigned, or at its last status before GESPEC. */
  specialsSeen: number;
  /** The file's next request waits for a special interrupt. */
  gespeced: boolean;
  requests: number;
}

export function makePat(sct: DeviceSct, file?: MassFile): Pat {
  return { sct, file, specialsSeen: sct.unit.specials, gespeced: false, requests: 0 };
}

/** What belongs to a physical unit, and goes with it in an exchange. */
export interface PhysicalUnit {
  readonly name: string;
  readonly description: Unit;
  /** The logical device that it now stands for. */
  sct: DeviceSct;
  /** The number of its last special interrupt. */
  specials: number;
  /** How many special interrupts its last status said that it had raised. */
  specialsAtStatus: number;
  connects: number;
  errors: number;
  busyMicros: number;
}

/** A secondary SCT: one logical device. */
export class DeviceSct {
  /** The logical primary channel index. */
  readonly channelIndex: number;
  unit: PhysicalUnit;
  /** The entry that is in transmission, or that has a disc between its seek and its transfer. */
  holder: IoEntry | undefined;
  /** The entry whose error has stopped the device's queue. */
  stoppedBy: IoEntry | undefined;
  tape = loadPoint();
  /** For a disc or a drum. */
  storage: StorageEntryPoints | undefined;

  constructor(channelIndex: number, description: Unit) {
    this.channelIndex = channelIndex;
    const counts = { specials: 0, specialsAtStatus: 0, connects: 0, errors: 0, busyMicros: 0 };
    this.unit = { name: description.name, description, sct: this, ...counts };
  }
}

/** Each logical device takes the other's unit. Both are on one logical channel, and neither is in transmission. */
export function exchangeUnits(a: DeviceSct, b: DeviceSct): void {
  [a.unit, b.unit] = [b.unit, a.unit];
  a.unit.sct = a;
  b.unit.sct = b;
}
