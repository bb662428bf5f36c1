// A seed's jobs and callers. A job carries its own lines from medium to medium, and each line starts with the job's name
// and its number, so a line that is lost, doubled or astray shows wherever it ends up.

import { BCD_GLYPHS, CARD_COLUMNS } from '@gecos/ge600';
import type { Dice } from './dice.ts';

const SINKS = ['PRINT', 'PUNCH', 'PPTP', 'SYSOUT', 'TYPE'] as const;
const STORES = ['TAPE', 'DISC', 'DRUM'] as const;

type Sink = (typeof SINKS)[number];
type Store = (typeof STORES)[number];
type Source = 'DATA' | 'READ' | 'PPTR' | 'TAPE';

/** A file card, less its file code. */
export interface FileCard {
  name: Source | Store | Sink | 'FILE';
  /** A logical unit and its disposition. */
  unit?: string;
  serial?: string;
  size?: string;
}

/** One $ CONVER. */
export interface Copy {
  from: FileCard;
  to: FileCard;
}

export interface Job {
  snumb: string;
  lines: string[];
  /** None for a job that runs ECHO. */
  copies: Copy[];
}

export interface Caller {
  station: string;
  program: 'BATCH' | 'TSS' | 'ECHO';
  /** The job that it sends, or the one that echoes it. */
  job: Job;
  startMs: number;
  /** The pause before each thing that it says. */
  thinkMs: number;
  /** On its first call, it hangs up after so many turns. */
  leavesAfter?: number;
}

/** A line that the operator types. */
export interface Command {
  atMs: number;
  line: string;
}

export interface Workload {
  /** The deck in the system's reader. */
  jobs: Job[];
  callers: Caller[];
  commands: Command[];
}

/** A typewriter and a terminal take a connect or more for each line. */
const FEW_LINES = 8;
/** More than a link holds, so that a file has to grow. */
const MANY_LINES = 300;

/** Its cards are binary, so its SYSOUT is punched. They have no room for its name. */
export const BINARY_JOB = 'J4';
const BINARY_CARD = '~raw0005';

/** `longestWaitMs` bounds a caller's delays, which on a cluster are real. */
export function drawWorkload(dice: Dice, longestWaitMs: number): Workload {
  const sources = dice.shuffled<Source>(['READ', 'PPTR', dice.pick(['DATA', 'TAPE'])]);
  const sinks = dice.shuffled(SINKS);
  const stores = dice.shuffled(STORES);
  const jobs = sources.map((source, at) => {
    const stages = [stores[at], ...(dice.happens(0.3) ? [dice.pick(STORES)] : [])];
    const own = sinks.filter((_, index) => index % sources.length === at);
    const outputs = [...new Set([...own, ...(dice.happens(0.3) ? [dice.pick(SINKS)] : [])])];
    const snumb = `J${at + 1}`;
    const most = outputs.includes('TYPE') ? FEW_LINES : dice.happens(0.08) ? MANY_LINES : 70;
    return { snumb, lines: drawLines(dice, snumb, most), copies: drawCopies(dice, snumb, source, stages, outputs) };
  });

  if (dice.happens(0.25)) jobs.push(binaryJob(dice));
  // Nobody is at the typewriter, so this reads no line.
  if (dice.happens(0.3)) dice.pick(jobs).copies.push({ from: { name: 'TYPE' }, to: { name: 'DISC' } });

  const programs = dice.shuffled(['BATCH', 'BATCH', 'TSS', 'ECHO'] as const).slice(0, dice.between(1, 2));
  const callers = programs.map((program, at): Caller => {
    const station = `${program[0]}${at + 1}`;
    const stages = program === 'BATCH' && dice.happens(0.3) ? [dice.pick(STORES)] : [];
    const outputs: Sink[] = stages.length > 0 ? ['SYSOUT', dice.pick(['PRINT', 'PUNCH'])] : ['SYSOUT'];
    const copies = program === 'ECHO' ? [] : drawCopies(dice, station, 'DATA', stages, outputs);
    return {
      station,
      program,
      job: { snumb: station, lines: drawLines(dice, station, program === 'BATCH' ? 60 : FEW_LINES), copies },
      startMs: dice.spread(1, longestWaitMs),
      thinkMs: dice.spread(1, longestWaitMs / 10),
      leavesAfter: dice.happens(0.2) ? dice.between(3, 8) : undefined,
    };
  });
  for (const { program, job } of callers) if (program === 'ECHO') jobs.splice(dice.between(0, jobs.length), 0, job);
  const commands = Array.from({ length: dice.pick([0, 0, 1, 2]) }, () => {
    const abort = `ABORT ${dice.pick(allJobs({ jobs, callers })).snumb}`;
    const line = dice.pick([
      abort,
      abort,
      abort,
      'SWITCH',
      'QUEUES',
      `TEST ${dice.pick(['DS1', 'DR1', 'MT2', 'DN1'])}`,
    ]);
    return { atMs: Math.round(dice.fraction() * longestWaitMs), line };
  });
  return { jobs, callers, commands };
}

function binaryJob(dice: Dice): Job {
  const column = (punches: number): string => punches.toString(8).padStart(4, '0');
  const lines = Array.from({ length: dice.between(1, 30) }, (_, at) => {
    const rest = Array.from({ length: dice.between(0, CARD_COLUMNS - 2) }, () => dice.between(1, 0o7777));
    return BINARY_CARD + [at + 1, ...rest].map(column).join('');
  });
  return { snumb: BINARY_JOB, lines, copies: [{ from: { name: 'DATA' }, to: { name: 'SYSOUT' } }] };
}

function drawLines(dice: Dice, snumb: string, most: number): string[] {
  const glyphs = BCD_GLYPHS.repeat(3);
  return Array.from({ length: dice.between(Math.ceil(most / 8), most) }, (_, at) => {
    const text = `${snumb}-${String(at + 1).padStart(4, '0')} ${glyphs.slice(dice.between(0, BCD_GLYPHS.length))}`;
    return text.slice(0, dice.between(8, CARD_COLUMNS)).trimEnd();
  });
}

/** The lines go from the source through each store in turn, and from the last to every sink. */
function drawCopies(dice: Dice, snumb: string, source: Source, stores: Store[], sinks: Sink[]): Copy[] {
  const copies: Copy[] = [];
  let reading = (_isLast: boolean): FileCard => ({ name: source, serial: source === 'TAPE' ? `I${snumb}` : undefined });
  for (const [at, name] of stores.entries()) {
    // A reel of paper tape's frames is a scratch one: the model knows only reels of cards.
    const isKept = name === 'TAPE' && source !== 'PPTR' && dice.happens(0.8);
    const unit = `X${at + 1}`;
    const serial = isKept ? `K${snumb}${at + 1}` : undefined;
    const size = name === 'TAPE' ? undefined : dice.pick(['1L', '2L', '1R', '3R']);
    copies.push({ from: reading(true), to: { name, unit: `${unit}S`, serial, size } });
    reading = (isLast) => ({
      name: name === 'TAPE' ? name : 'FILE',
      unit: unit + (isLast ? (isKept ? 'D' : 'R') : 'S'),
    });
  }
  return [...copies, ...sinks.map((name, at) => ({ from: reading(at === sinks.length - 1), to: { name } }))];
}

export function allJobs({ jobs, callers }: Pick<Workload, 'jobs' | 'callers'>): Job[] {
  return [...new Set([...jobs, ...callers.map((caller) => caller.job)])];
}

/** The job whose line this is, if it is any job's. */
export function ownerOf(line: string): string | undefined {
  return line.startsWith(BINARY_CARD) ? BINARY_JOB : /^([A-Z]\d)-\d{4}/.exec(line)?.[1];
}
