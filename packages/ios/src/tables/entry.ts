import type { MemoryLimits, Step, Word } from '@gecos/ge600';
import type { RemoteRequest } from '../remote/tables.ts';
import type { MassFile, Pat } from './pat.ts';
import type { Program } from './program.ts';
import type { DeviceSct } from './sct.ts';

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
  remote: RemoteRequest | undefined;

  /** An offset to the LAL, or 0. */
  statusPointer = 0;
  courtesyCall: CourtesyCall = 0;
  override: Override = 'none';
  /** When GESPECed, the entry waits until the unit has given more special interrupts than this. */
  afterSpecial = NOT_GESPECED;
  stopped = false;
  dontAbort = false;
  /** One of GEPR's own commands, which pass the stop on their device. */
  servesGepr = false;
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
