// The counts that each trial adds to a campaign's summary. They are plain data, so a worker process can send them.

import type { Violation } from '../judge.ts';
import { countPaths } from '../recovery-paths.ts';
import type { Trial } from './trial.ts';

type Counts = Record<string, number>;

export interface Totals {
  jobs: Counts;
  calls: number;
  connects: number;
  strikes: Counts;
  paths: Counts;
  machineSeconds: number;
}

export interface TrialTotals extends Totals {
  violations: Violation[];
  notes: string[];
}

function add(counts: Counts, key: string, count = 1): void {
  counts[key] = (counts[key] ?? 0) + count;
}

export function totalsOf({ evidence, violations, machineSeconds, notes = [] }: Trial): TrialTotals {
  const jobs: Counts = {};
  const strikes: Counts = {};
  let connects = 0;
  for (const { outcome } of evidence.jobs) add(jobs, outcome);
  for (const event of evidence.events) {
    if (event.event === 'connect') connects++;
    if (event.event === 'fault') add(strikes, event.kind);
  }
  const calls = evidence.calls.length;
  return { jobs, calls, connects, strikes, paths: countPaths(evidence), machineSeconds, violations, notes };
}

export function addUp(totals: Totals, more: Totals): void {
  for (const name of ['calls', 'connects', 'machineSeconds'] as const) totals[name] += more[name];
  for (const name of ['jobs', 'strikes', 'paths'] as const) {
    for (const [key, count] of Object.entries(more[name])) add(totals[name], key, count);
  }
}
