// The model of a GMAP program: the report that it must print, worked out from its steps. The rules for a reel are those
// of docs/devices/magnetic-tape.md, and the rules for a random file are those of docs/ios.md.

import {
  BLOCK_WORDS,
  DATA_WORDS,
  FILE_LINKS,
  isReported,
  LINK_WORDS,
  type Program,
  type RandomStep,
  type TapeStep,
} from './scenario/program.ts';

const Major = { ready: 0, dataAlert: 3, endOfFile: 4, reject: 5 };

/** How a step ends: its major status, the count that it left undone, and the data words in its area. */
interface Result {
  major?: number;
  residue?: number;
  words?: number[];
}

const recordOf = (value: number): number[] =>
  Array.from({ length: DATA_WORDS }, (_, at) => value * 2 ** 18 + value * (at + 1));

const ZEROS = recordOf(0);

/** Returns the report: the count of courtesy calls, and then a line for each reported step, file by file. */
export function reportOf(snumb: string, { files }: Program): string[] {
  const withCalls = files.filter(({ pace }) => pace !== 'queued');
  const calls = withCalls.flatMap(({ steps }) => steps.flatMap(({ action }) => (action === 'update' ? [1, 1] : 1)));
  const rows = files.flatMap((file) => {
    const results =
      file.medium === 'TAPE'
        ? tapeResults(file.steps)
        : randomResults(file.steps, BLOCK_WORDS[file.medium], file.recordWords);
    return results.filter((_, at) => isReported(file.steps[at])).map((result) => ({ code: file.code, ...result }));
  });
  const count: (typeof rows)[number] = { code: 'CC', words: [calls.length, ...ZEROS.slice(1)] };
  return [count, ...rows].map(({ code, major = Major.ready, residue = 0, words = ZEROS }, at) => {
    const octal = [major * 2 ** 30 + residue, ...words].map((word) => word.toString(8).padStart(12, '0'));
    return `${snumb}-${String(at + 1).padStart(4, '0')} ${code}  ${octal.join('      ')}`;
  });
}

function randomResults(steps: RandomStep[], blockWords: number, recordWords: number): Result[] {
  const file = new Array<number>(FILE_LINKS * LINK_WORDS).fill(0);
  return steps.map((step) => {
    const start = step.block * blockWords;
    const end = start + recordWords;
    const places = [start, start + 1, end - 2, end - 1];
    let words = step.action === 'write' ? recordOf(step.value) : places.map((place) => file[place]);
    if (step.action === 'read') return { words };
    if (step.action === 'update') words = words.map((word) => (3 * word + step.addend) % 2 ** 36);
    file.fill(0, start, end);
    for (const [at, place] of places.entries()) file[place] = words[at];
    return { words };
  });
}

function tapeResults(steps: TapeStep[]): Result[] {
  const reel: (number[] | 'mark')[] = [];
  /** How many records and marks lie between the load point and the head. */
  let position = 0;

  const space = (direction: 1 | -1, by: 'record' | 'file', count: number): Result => {
    if (direction < 0 && position === 0) return { major: Major.reject, residue: count };
    for (let residue = count; residue > 0; ) {
      const item = reel[direction > 0 ? position : position - 1];
      if (!item) return { major: direction > 0 ? Major.dataAlert : Major.ready, residue };
      position += direction;
      if (by === 'record' && item === 'mark') return { major: Major.endOfFile, residue };
      if (by === 'record' || item === 'mark') residue--;
    }
    return { major: by === 'file' ? Major.endOfFile : Major.ready };
  };

  return steps.map((step): Result => {
    if ('count' in step) {
      return space(step.action.startsWith('F') ? 1 : -1, step.action.endsWith('F') ? 'file' : 'record', step.count);
    }
    if (step.action === 'read') {
      const item = reel[position];
      return { ...space(1, 'record', 1), words: item === 'mark' ? undefined : item };
    }
    if (step.action === 'REW') position = 0;
    // A write in mid-tape ends the tape there.
    else reel.splice(position++, reel.length, step.action === 'write' ? recordOf(step.value) : 'mark');
    return {};
  });
}
