/** The lines of a medium around the first place where they are wrong. */
export interface Difference {
  /** A unit's name, or words such as `reel 00101`. */
  medium: string;
  /** The number of the first line that is given, from 1. */
  firstLine: number;
  expected: string[];
  found: string[];
  /** True if either list goes on past what is given. */
  isCut: boolean;
}

export interface Finding {
  message: string;
  difference: Difference;
}

const LINES_BEFORE = 3;
const MAX_LINES = 200;
const MAX_COLUMNS = 300;

export function differenceOf(medium: string, found: readonly string[], expected: readonly string[]): Difference {
  const at = found.findIndex((line, index) => line !== expected[index]);
  const first = Math.max((at < 0 ? found.length : at) - LINES_BEFORE, 0);
  const excerpt = (lines: readonly string[]): string[] =>
    lines.slice(first, first + MAX_LINES).map((line) => line.slice(0, MAX_COLUMNS));
  const isCut = Math.max(found.length, expected.length) > first + MAX_LINES;
  return { medium, firstLine: first + 1, expected: excerpt(expected), found: excerpt(found), isCut };
}

/**
 * Describes the first difference between two lists of lines, or returns undefined if they are equal. With
 * `allowPrefix`, `found` may stop early.
 */
export function describeDifference(
  found: readonly string[],
  expected: readonly string[],
  allowPrefix: boolean,
): string | undefined {
  const at = found.findIndex((line, index) => line !== expected[index]);
  if (at < 0) {
    return allowPrefix || found.length === expected.length
      ? undefined
      : `has only ${found.length} of its ${expected.length} lines`;
  }
  // A line is cut short, but never before the first column that differs.
  const width = Math.max(24, 1 + [...found[at]].findIndex((glyph, column) => glyph !== expected[at]?.[column]));
  const brief = (line: string): string => `'${line.length > width ? `${line.slice(0, width)}...` : line}'`;
  if (found.indexOf(found[at]) < at && expected.indexOf(found[at], at) < 0) return `has ${brief(found[at])} twice`;
  return `has ${brief(found[at])} where ${at < expected.length ? brief(expected[at]) : 'nothing'} belongs`;
}

export function countBy<Item, Key>(items: readonly Item[], keyOf: (item: Item) => Key): Map<Key, number> {
  const counts = new Map<Key, number>();
  for (const key of items.map(keyOf)) counts.set(key, (counts.get(key) ?? 0) + 1);
  return counts;
}
