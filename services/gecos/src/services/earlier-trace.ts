// Reads the trace that an earlier processor has written, to find where a new one can continue it.

import { closeSync, openSync, readSync } from 'node:fs';
import { type MachineEvent, positionIn, readTraceLine, SeenEvents, TraceFormat } from '@gecos/trace';

const READ_BYTES = 1024 * 1024;

export interface EarlierTrace {
  /** The length of the file up to the end of its last whole entry. */
  bytes: number;
  format: TraceFormat;
  seen: SeenEvents;
  /** The event at `seen.position`. */
  last?: MachineEvent;
}

function* linesOf(path: string): Generator<{ line: string; at: number; isLast: boolean }> {
  const fd = openSync(path, 'r');
  try {
    const chunk = Buffer.alloc(READ_BYTES);
    let [rest, at] = [Buffer.alloc(0), 0];
    for (let count = readSync(fd, chunk); count > 0; count = readSync(fd, chunk)) {
      rest = Buffer.concat([rest, chunk.subarray(0, count)]);
      for (let end = rest.indexOf('\n'); end >= 0; end = rest.indexOf('\n')) {
        yield { line: rest.toString('utf8', 0, end), at, isLast: false };
        rest = rest.subarray(end + 1);
        at += end + 1;
      }
    }
    yield { line: rest.toString(), at, isLast: true };
  } finally {
    closeSync(fd);
  }
}

export function readEarlierTrace(path: string): EarlierTrace {
  const [format, seen] = [new TraceFormat(), new SeenEvents()];
  let [final, positioned, strike] = [{ line: '', at: 0 }, '', ''];
  for (const { line, at, isLast } of linesOf(path)) {
    // A kill may have cut the last line short.
    if (!line.startsWith('{') || (isLast && readTraceLine(line) === 'damaged')) continue;
    format.follow(line);
    final = { line, at };
    if (line.includes('"seq":[')) positioned = line;
    else if (line.includes('"cat":"fault"')) strike = line;
  }
  const [last] = [positioned, strike].map((line) => {
    const event = readTraceLine(line);
    if (typeof event !== 'object') return undefined;
    seen.add(event, positionIn(line));
    return event;
  });
  return { bytes: final.at + Buffer.byteLength(final.line.replace(/,$/, '')), format, seen, last };
}
