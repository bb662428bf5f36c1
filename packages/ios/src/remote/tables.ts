// The tables of .MDNET. .CRD30 guards them.

import {
  BLOCK_WORDS,
  bci,
  ICM_WORDS,
  type Icm,
  layout,
  MAX_ICM_DATA_WORDS,
  type Span,
  type Word,
  type Words,
} from '@gecos/ge600';
import { Gate } from '../gate.ts';
import type { MainIos } from '../main/supervisor.ts';
import type { DeviceSct, IoEntry, Program } from '../tables/io-tables.ts';
import { type LineMode, Mode } from './modes.ts';

export const TIME_SHARING_NAME: Word = bci('TSS').get(0);

/** The first word of GEROUT's calling sequence. */
export const geroutWord = layout({ address: [0, 17], operation: [18, 23], station: [24, 35] });

/** The bits of GEROUT's status word. The manual has idle, busy, disconnected and break; the rest are a later GCOS's. */
export const LineStatus = {
  break: 0o1,
  disconnected: 0o2,
  complete: 0o4,
  busy: 0o10,
  idle: 0o20,
  waitingToConnect: 0o40,
  anothers: 0o100,
  failed: 0o10000,
  printButton: 0o20000,
} as const;

/** One call on one line. A new call gets a new entry, so what is left of an old one can never touch it. */
export class Line {
  readonly datanet: DatanetChannel;
  readonly number: number;
  readonly station: number;
  readonly terminal: number;
  mode: LineMode = Mode.disconnect;
  /** The name that the terminal asked for, and the program that has answered to it. */
  name: Word = 0;
  program: Program | undefined;
  /** The job whose next activity is to have the line. */
  keptFor: object | undefined;
  /** Requests that have been written, and so hold no I/O entry: one waits for input, the other for room on the line. */
  reading: RemoteEntry | undefined;
  draining: RemoteEntry | undefined;
  isFull = false;
  hasBreak = false;
  /** The DATANET-30 has input for `reading`, so the program must come into core and stay there. */
  isInputOffered = false;

  constructor(datanet: DatanetChannel, { line, station, terminal }: Icm) {
    this.datanet = datanet;
    this.number = line;
    this.station = station;
    this.terminal = terminal;
  }

  /** Its program has a request for it that has no status yet. */
  get isBusy(): boolean {
    const isForIt = ({ remote, state }: RemoteEntry): boolean => remote?.line === this && state !== 'courtesy-call';
    return Boolean(this.reading || this.draining || this.program?.entriesInUse().some(isForIt));
  }

  /** Takes the request that waits for input off the line. */
  takeReading(): RemoteEntry | undefined {
    const { reading } = this;
    this.reading = undefined;
    this.isInputOffered = false;
    return reading;
  }
}

/** A write to a DATANET-30. Its data is in a program's memory, or in `data`, or is one word of zeros. */
export interface Outgoing {
  /** Nothing for an ICM that is about all the lines. */
  line: Line | undefined;
  operation: number;
  spans?: readonly Span[];
  data?: Words;
}

/** What a GEROUT request has beside the usual contents of an I/O entry. */
export interface RemoteRequest extends Outgoing {
  /** Where input is to go, as an offset to the LAL; or where remote GEIN's next block is to. */
  input?: number;
  /** The line is in this mode once the write is done. */
  nextMode?: LineMode;
}

/** An I/O entry on a DATANET-30's channel. Only one that GEROUT made has `remote`. */
export interface RemoteEntry extends IoEntry {
  remote?: RemoteRequest;
}

/** Whether the entry is a GEROUT request that names a place for input. */
export const asksForInput = (entry: RemoteEntry): boolean => entry.remote?.input !== undefined;

/** Places in a DATANET-30's part of the hard core. The longest DCW list has one for each record of a block. */
export const Area = { icm: 0, data: ICM_WORDS, list: ICM_WORDS + MAX_ICM_DATA_WORDS } as const;
export const MAX_OUTPUT_RECORDS = BLOCK_WORDS / 2;
export const DATANET_AREA_WORDS = Area.list + MAX_OUTPUT_RECORDS;

export type SequenceStep =
  | { type: 'read-icm' }
  | { type: 'read-data'; icm: Icm }
  | { type: 'reject'; icm: Icm; reason: number }
  | { type: 'write'; outgoing: Outgoing };

export class DatanetChannel {
  readonly sct: DeviceSct;
  readonly core: Words;
  readonly area: number;
  /** .RRDIQ (EP12): GEPOP's entry for the read sequence and for .MDNET's own writes. It is always in the queue. */
  readonly own: IoEntry;
  /** By number. A line that is missing is in Disconnect mode. */
  readonly lines = new Map<number, Line>();
  /** .MDNET's own writes. */
  messages: Outgoing[] = [];
  /** .RNXRS: what a sequence that has begun must do next. */
  next: SequenceStep | undefined;
  /** What the last connect was for. */
  last: SequenceStep | undefined;
  specialsServed = 0;
  /** Exchanges that have gone wrong since one went right. */
  failures = 0;
  /** Reads that were tried unasked since then, to learn whether a unit that was given up works again. */
  probes = 0;
  /** DNGEPQ (EP9): the channel is marked busy, so that the DATANET-30 times out. */
  isTimingOut = false;
  /** .MDNET has given up the lines, and the DATANET-30 may not know. */
  hasStrayCalls = false;
  /** .RGINQ (EP13): where remote GEIN takes this unit's blocks. Nothing until it has been asked for a buffer. */
  input: { buffer: number | undefined; isFree: boolean } | undefined;

  constructor(sct: DeviceSct, core: Words, area: number, own: IoEntry) {
    this.sct = sct;
    this.core = core;
    this.area = area;
    this.own = own;
  }

  /** D30SEL is to read an ICM, as if there had been a special interrupt. */
  wantRead(): void {
    this.specialsServed = this.sct.unit.specials - 1;
  }
}

/** For remote GEIN. After `block` or `last-block`, so many words are in its buffer for that line's DATANET-30. */
export interface InputEvent {
  kind: 'new-line' | 'block' | 'last-block' | 'disconnect';
  line: Line;
  words: number;
}

/**
 * For remote GEOUT. `word` is the SNUMB of an abort. If it is not 0, `send` asks only for new output, and `accepted` asks
 * that the output be kept.
 */
export interface OutputEvent {
  kind: 'send' | 'backspace' | 'accepted' | 'status' | 'abort' | 'break' | 'disconnect';
  line: Line;
  word: Word;
}

interface Inquiry {
  program: Program;
  name: Word;
  /** The offset to the LAL of the word that gets the station ID. */
  pointer: number;
}

/** The resident programs that .MDNET works with. */
export interface RemotePrograms {
  input: Program;
  output: Program;
  timeSharing: Program;
}

export class Network {
  readonly gate = new Gate('.CRD30');
  /** .RLOG (EP11) */
  readonly datanets: readonly DatanetChannel[];
  readonly programs: RemotePrograms;
  /** The queue of .MRGIN. */
  readonly input: InputEvent[] = [];
  /** .RSOQ (EP14) */
  readonly output: OutputEvent[] = [];
  /** .RINQ (EP15) */
  readonly inquiries: Inquiry[] = [];
  /** Requests that have ended while their program was swapped out. */
  readonly undelivered: IoEntry[] = [];
  readonly stations = new Map<number, Line>();
  /** For each program, the stations that have left it without its being told. */
  readonly departed = new WeakMap<Program, Set<number>>();
  /** An inquiry is to be matched again shortly. */
  isRematchDue = false;
  isTimeSharingOn = true;

  constructor(datanets: readonly DatanetChannel[], programs: RemotePrograms) {
    this.datanets = datanets;
    this.programs = programs;
  }

  /** False if the program has none. */
  dropInquiry(program: Program): boolean {
    const at = this.inquiries.findIndex((it) => it.program === program);
    if (at >= 0) this.inquiries.splice(at, 1);
    return at >= 0;
  }

  linesOf(program: Program): Line[] {
    return [...this.stations.values()].filter((line) => line.program === program);
  }
}

/** The state of .MIOS, with the tables of .MDNET. */
export interface RemoteIos extends MainIos {
  /** Undefined on a site without a DATANET-30. */
  network: Network | undefined;
}

export function networkOf(ios: RemoteIos): Network {
  if (!ios.network) throw new Error('the site has no DATANET-30');
  return ios.network;
}

export function datanetOf(ios: RemoteIos, sct: DeviceSct): DatanetChannel {
  return networkOf(ios).datanets.find((it) => it.sct === sct) as DatanetChannel;
}
