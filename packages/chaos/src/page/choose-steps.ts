// Chooses, from the thousands of steps of a run, those around the violation and around the faults that led to it.

import type { Site } from '@gecos/site';
import type { Violation } from '../judge.ts';
import { diffRows } from './diff.ts';
import type { Step } from './steps.ts';

/** A step that came `times` times in a row, or the number of steps that are left out in its place. */
export type ChosenRow = { step: Step; times: number; isSuspect: boolean } | number;

export interface Chosen {
  /** The units whose messages are shown. It is empty for all. */
  units: string[];
  rows: ChosenRow[];
}

const MAX_SUSPECTS = 4;
const MAX_FAULTS = 5;
const [STEPS_BEFORE, STEPS_AFTER] = [8, 14];

const isFault = (step: Step): boolean => step.from === undefined;

const concerns = (step: Step, units: string[]): boolean =>
  units.length === 0 || step.units.length === 0 || step.units.some((unit) => units.includes(unit));

export function chooseSteps(steps: readonly Step[], violation: Violation, site: Site): Chosen {
  const named = unitsIn(violation, site);
  const isSuspect = suspectsOf(violation, named);
  const suspects = steps.filter((it) => isSuspect(it) && !it.isRepeat).slice(0, MAX_SUSPECTS);
  // A cause comes before its effect, and most likely strikes the same unit.
  const near = steps.filter((it) => isFault(it) && concerns(it, named));
  const faults = near.length > 0 ? near : steps.filter(isFault);
  const next = faults.findIndex(({ ms }) => ms > (suspects.at(-1)?.ms ?? 0));
  const first = Math.max((next < 0 ? faults.length : next + 2) - MAX_FAULTS, 0);
  const causes = faults.slice(first, first + MAX_FAULTS);
  const units = [...new Set([...named, ...causes.flatMap((it) => it.units)])];

  const all = withRepeatsCounted(steps.filter((it) => concerns(it, units)));
  const anchors = all.flatMap(({ step }, at) => (suspects.includes(step) || causes.includes(step) ? at : []));
  if (suspects.length === 0) anchors.push(all.length - 1);
  const rows: ChosenRow[] = [];
  for (const [at, { step, times }] of all.entries()) {
    if (anchors.some((anchor) => at >= anchor - STEPS_BEFORE && at <= anchor + STEPS_AFTER))
      rows.push({ step, times, isSuspect: isSuspect(step) });
    else rows.push(times + (typeof rows.at(-1) === 'number' ? (rows.pop() as number) : 0));
  }
  return { units, rows };
}

/** While nothing new happens, the repeats of one message are shown as one. */
function withRepeatsCounted(steps: readonly Step[]): { step: Step; times: number }[] {
  const repeats = new Map<string, { step: Step; times: number }>();
  return steps.flatMap((step) => {
    const key = `${step.from} ${step.text} ${step.detail}`;
    const row = repeats.get(key) ?? { step, times: 0 };
    if (!step.isRepeat) {
      repeats.clear();
      return { step, times: 1 };
    }
    repeats.set(key, row);
    return ++row.times === 1 ? row : [];
  });
}

/** Returns the units that a violation is about. */
function unitsIn({ message, difference }: Violation, site: Site): string[] {
  const words: string[] = (difference?.medium ?? message).match(/\w+/g) ?? [];
  const isReel = difference !== undefined && /\breels?\b/.test(difference.medium);
  const units = site.units.filter(({ name, type }) => (isReel ? type === 'magnetic-tape' : words.includes(name)));
  return units.map(({ name }) => name);
}

/** Returns a test for the messages that carry the first wrong line, or that belong to the connect which is named. */
function suspectsOf({ message, difference }: Violation, units: string[]): (step: Step) => boolean {
  const connect = Number(/\bconnect (\d+)/.exec(message)?.[1]);
  const wrong = difference && diffRows(difference).find((row) => row && row.change !== 'same' && /\w/.test(row.text));
  // An edited record has escapes for these characters, and a reel's line starts with its control word.
  const pieces = wrong?.text.replace(/^\d{12} /, '').split(/[!?\f\r]| {8}/) ?? [];
  const needle = pieces.sort((a, b) => b.length - a.length)[0]?.trim();
  return (step) =>
    step.units.some((unit) => units.includes(unit)) &&
    (needle ? step.records?.some((record) => record.includes(needle)) === true : step.connect === connect);
}
