// Draws a GMAP program's files, and the steps that it takes on each. The steps of one file are done in order and no two
// files share anything, so what the program reads does not depend on timing.

import type { RandomStream } from './random-stream.ts';

/** Forward and back, by records and by files. */
const SPACINGS = ['FSR', 'BSR', 'FSF', 'BSF'] as const;

/** The words of a record that carry data: its first two and its last two. Zeros fill the rest. */
export const DATA_WORDS = 4;
/** Word n of a record, from 1, has the value in its upper half and n times the value in its lower half. */
const MAX_VALUE = 2 ** 18 / DATA_WORDS - 1;

/** The size of a random file. It has two links, so that a record may lie across their boundary. */
export const FILE_LINKS = 2;
export const LINK_WORDS = 3840;
export const BLOCK_WORDS = { DISC: 40, DRUM: 64 };

export type TapeStep =
  | { action: 'write'; value: number }
  | { action: 'read' | 'WEF' | 'REW' }
  | { action: (typeof SPACINGS)[number]; count: number };

/** An update reads a record, makes each data word three times itself plus `addend`, and writes the record back. */
export type RandomStep =
  | { action: 'write'; block: number; value: number }
  | { action: 'read'; block: number }
  | { action: 'update'; block: number; addend: number };

export type Step = TapeStep | RandomStep;

export type ProgramFile = {
  code: string;
  recordWords: number;
  /**
   * `queued`: the main level issues the requests, and waits only for the read of an update. `counted`: the same, and
   * each has a courtesy call that is only counted. `chained`: each request's courtesy call issues the next.
   */
  pace: 'queued' | 'counted' | 'chained';
} & ({ medium: 'TAPE'; steps: TapeStep[] } | { medium: 'DISC' | 'DRUM'; steps: RandomStep[] });

export interface Program {
  files: ProgramFile[];
  /** Where the program prints its report. */
  output: 'PRINT' | 'SYSOUT';
}

/** The report leaves out writes, since a fault may move the end-of-tape marker and so change their status. */
export const isReported = ({ action }: Step): boolean => action !== 'write' && action !== 'WEF' && action !== 'REW';

/** Every program has a reel and a random file, a file that is chained, and two that are not. */
export function drawProgram(random: RandomStream): Program {
  const media = [
    'TAPE' as const,
    random.pick(['DISC', 'DRUM'] as const),
    random.pick(['TAPE', 'DISC', 'DRUM'] as const),
    ...(random.happens(0.3) ? [random.pick(['DISC', 'DRUM'] as const)] : []),
  ];
  const paces = ['chained', 'queued', 'counted', random.pick(['chained', 'queued'] as const)] as const;
  const files = random.shuffled(media).map((medium, at): ProgramFile => {
    const common = { code: `F${at + 1}`, pace: paces[at] };
    if (medium === 'TAPE') return { ...common, medium, recordWords: random.between(5, 320), steps: tapeSteps(random) };
    const recordBlocks = random.between(2, 6);
    const steps = randomSteps(random, recordBlocks, LINK_WORDS / BLOCK_WORDS[medium]);
    return { ...common, medium, recordWords: recordBlocks * BLOCK_WORDS[medium], steps };
  });
  return { files, output: random.pick(['PRINT', 'SYSOUT'] as const) };
}

const repeated = <Item>(count: number, draw: () => Item[]): Item[] => Array.from({ length: count }, draw).flat();

/** Writes a few files, moves about in them to read and overwrite, and then reads the reel from its load point. */
function tapeSteps(random: RandomStream): TapeStep[] {
  const writes = (): TapeStep[] =>
    repeated(random.between(1, 3), () => [{ action: 'write', value: random.between(1, MAX_VALUE) }]);
  const filling = repeated<TapeStep>(random.between(2, 3), () => [...writes(), { action: 'WEF' }]);
  const moves = repeated<TapeStep>(random.between(2, 4), () => [
    random.happens(0.2)
      ? { action: 'REW' }
      : { action: random.pick(['BSR', 'BSF'] as const), count: random.between(1, 3) },
    ...(random.happens(0.7) ? [{ action: random.pick(SPACINGS), count: random.between(1, 2) }] : []),
    ...(random.happens(0.25) ? writes() : [{ action: 'read' as const }]),
  ]);
  return [...filling, ...moves, { action: 'REW' }, ...repeated<TapeStep>(filling.length, () => [{ action: 'read' }])];
}

/**
 * Works on only three records, so that most steps depend on an earlier one, and then reads each of them. Two of them
 * overlap in part: the drum serves by angle, so it has no cause to reorder requests that start at the same block.
 */
function randomSteps(random: RandomStream, recordBlocks: number, linkBlocks: number): RandomStep[] {
  const nearBoundary = linkBlocks - random.between(0, recordBlocks);
  const blocks = [
    nearBoundary,
    nearBoundary + random.between(1, recordBlocks - 1),
    random.between(0, FILE_LINKS * linkBlocks - recordBlocks),
  ];
  const write = (block: number): RandomStep => ({ action: 'write', block, value: random.between(1, MAX_VALUE) });
  const read = (block: number): RandomStep => ({ action: 'read', block });
  const update = (block: number): RandomStep => ({ action: 'update', block, addend: random.between(1, MAX_VALUE) });
  return [
    // One record is left out, since blocks that were never written must read as zeros.
    ...random.shuffled(blocks).slice(1).map(write),
    ...repeated(random.between(3, 8), () => [random.pick([write, read, update, update])(random.pick(blocks))]),
    update(random.pick(blocks)),
    ...blocks.map(read),
  ];
}
