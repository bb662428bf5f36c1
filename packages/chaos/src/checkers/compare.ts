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
