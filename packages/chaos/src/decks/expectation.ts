// What a user's decks must write. They are run without faults several times, on devices of different speeds. Whatever
// all those runs have in common is required of a run with faults, and whatever differs among them depends on timing.

import { counted } from '@gecos/ge600';
import { countBy, describeDifference, differenceOf, type Finding } from '../checkers/compare.ts';
import { FORM_FEED, type Outputs } from './outputs.ts';

type Lines = readonly string[];

/** By medium: each different content that a run without faults has given it, with the reference's first. */
export type Expectation = Record<string, Lines[]>;

const isSame = (a: Lines, b: Lines): boolean => a.length === b.length && a.every((line, at) => line === b[at]);

export const expectationOf = (outputs: Outputs): Expectation =>
  Object.fromEntries(Object.entries(outputs).map(([medium, lines]) => [medium, [lines]]));

function* mediaIn(expectation: Expectation, outputs: Outputs): Generator<[medium: string, Lines[], found: Lines]> {
  for (const medium of new Set([...Object.keys(expectation), ...Object.keys(outputs)]))
    yield [medium, expectation[medium] ?? [[]], outputs[medium] ?? []];
}

/** Returns the expectation with the outputs of one more run without faults. */
export function widened(expectation: Expectation, outputs: Outputs): Expectation {
  return Object.fromEntries(
    Array.from(mediaIn(expectation, outputs), ([medium, contents, lines]) => [
      medium,
      contents.some((it) => isSame(it, lines)) ? contents : [...contents, lines],
    ]),
  );
}

export function* checkOutputs(expectation: Expectation, outputs: Outputs): Generator<Finding> {
  for (const [medium, contents, lines] of mediaIn(expectation, outputs)) {
    if (contents.some((it) => isSame(it, lines))) continue;
    const finding =
      contents.length === 1 ? compare(medium, lines, contents[0]) : compareWhatIsFixed(medium, lines, contents);
    if (finding) yield finding;
  }
}

function compare(medium: string, found: Lines, expected: Lines, remark = ''): Finding | undefined {
  const problem = describeDifference(found, expected, false);
  if (!problem) return undefined;
  return { message: `${medium} ${problem}${remark}`, difference: differenceOf(medium, found, expected) };
}

/** Where a page ends depends on the lines before it, so the spacing of paper that varies is not compared. */
const textIn = (lines: Lines): string[] => lines.filter((line) => line !== '' && line !== FORM_FEED);

/** Returns a test for a fixed line: one that every run has, and equally often. */
function fixedIn(texts: Lines[]): (line: string) => boolean {
  const [first, ...others] = texts.map((lines) => countBy(lines, (line) => line));
  return (line) => first.has(line) && others.every((counts) => counts.get(line) === first.get(line));
}

function commonStart([first, ...others]: Lines[]): number {
  const at = first.findIndex((line, index) => others.some((lines) => lines[index] !== line));
  return at < 0 ? first.length : at;
}

/**
 * Requires each fixed line as often as the runs have it, in their order as far as they agree from either end. Requires
 * their number of lines too, if they agree on that.
 */
function compareWhatIsFixed(medium: string, lines: Lines, contents: Lines[]): Finding | undefined {
  const [text, texts] = [textIn(lines), contents.map(textIn)];
  const isFixed = fixedIn(texts);
  const orders = texts.map((it) => it.filter(isFixed));
  const [start, end] = [commonStart(orders), commonStart(orders.map((it) => it.toReversed()))];
  const inOrder = (it: Lines): Lines => {
    const stop = Math.max(it.length - end, start);
    return [...it.slice(0, start), ...it.slice(start, stop).sort(), ...it.slice(stop)];
  };
  const remark = ', among the lines that do not depend on timing';
  const finding = compare(medium, inOrder(text.filter(isFixed)), inOrder(orders[0]), remark);
  const { length } = texts[0];
  if (finding || text.length === length || texts.some((it) => it.length !== length)) return finding;
  const message = `${medium} has ${counted(text.length, 'line')}, and every run without faults has ${length}`;
  return { message, difference: differenceOf(medium, text, texts[0]) };
}

/** Says of each medium that depends on timing what varies, and what is still compared. */
export function timingNotes(expectation: Expectation): string[] {
  return Object.entries(expectation).flatMap(([medium, contents]) => {
    if (contents.length === 1) return [];
    const texts = contents.map(textIn);
    const isFixed = fixedIn(texts);
    const example = texts.flat().find((line) => !isFixed(line));
    const start = `${medium} depends on timing: with no fault, slower units change`;
    if (example === undefined) return `${start} the order of its lines, so each is only required once`;
    const count = texts.every((it) => it.length === texts[0].length) ? ', and the number of lines' : '';
    return `${start} lines such as '${example.trim().slice(0, 60)}', so only the others are compared${count}`;
  });
}
