// Aligns the lines that a medium has with those that it should have.

import type { Difference } from '../checkers/compare.ts';

export interface DiffRow {
  change: 'same' | 'extra' | 'missing';
  text: string;
  /** The line's number among the expected lines, and among those that were found. */
  expected?: number;
  found?: number;
}

const CONTEXT_ROWS = 3;
const MAX_ROWS = 80;

function aligned({ expected, found, firstLine }: Difference): DiffRow[] {
  // common[e][f] is the length of the longest common subsequence of what is left from those places.
  const common = Array.from({ length: expected.length + 1 }, () => new Uint16Array(found.length + 1));
  for (let e = expected.length - 1; e >= 0; e--) {
    for (let f = found.length - 1; f >= 0; f--)
      common[e][f] = expected[e] === found[f] ? common[e + 1][f + 1] + 1 : Math.max(common[e + 1][f], common[e][f + 1]);
  }
  const rows: DiffRow[] = [];
  for (let e = 0, f = 0; e < expected.length || f < found.length; ) {
    if (expected[e] === found[f])
      rows.push({ change: 'same', text: found[f], expected: firstLine + e++, found: firstLine + f++ });
    else if (e < expected.length && (f === found.length || common[e + 1][f] >= common[e][f + 1]))
      rows.push({ change: 'missing', text: expected[e], expected: firstLine + e++ });
    else rows.push({ change: 'extra', text: found[f], found: firstLine + f++ });
  }
  return rows;
}

/** Returns the changed rows with a few around them. Undefined stands for rows that are left out. */
export function diffRows(difference: Difference): (DiffRow | undefined)[] {
  const all = aligned(difference);
  // Where the lists were cut, their last lines have no partners, and yet need not be wrong.
  const lastSame = all.findLastIndex(({ change }) => change === 'same');
  const isEndUnsure = difference.isCut && all.slice(0, lastSame + 1).some(({ change }) => change !== 'same');
  const rows = isEndUnsure ? all.slice(0, lastSame + 1) : all;
  const isShown = rows.map((_, at) =>
    rows.slice(Math.max(at - CONTEXT_ROWS, 0), at + CONTEXT_ROWS + 1).some(({ change }) => change !== 'same'),
  );
  const shown = rows.flatMap((row, at) => (isShown[at] ? [row] : isShown[at - 1] ? [undefined] : []));
  const first = shown.slice(0, MAX_ROWS);
  return (shown.length > MAX_ROWS || difference.isCut) && first.at(-1) ? [...first, undefined] : first;
}
