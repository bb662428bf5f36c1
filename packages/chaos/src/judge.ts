// Runs every checker on the evidence of a run. The checkers share no code with IOS, the executive or the device
// services, so a bug there cannot hide itself.

import { checkAccounting } from './checkers/accounting.ts';
import { checkCalls } from './checkers/calls.ts';
import type { Difference, Finding } from './checkers/compare.ts';
import { hasFailed } from './checkers/grave-faults.ts';
import { checkJobs } from './checkers/jobs.ts';
import { checkLeaks } from './checkers/leaks.ts';
import { checkMedia } from './checkers/media.ts';
import { checkRequests } from './checkers/requests.ts';
import { checkStores } from './checkers/stores.ts';
import type { Evidence } from './evidence.ts';
import type { Scenario } from './scenario/scenario.ts';

const CHECKERS = {
  jobs: checkJobs,
  media: checkMedia,
  calls: checkCalls,
  requests: checkRequests,
  stores: checkStores,
  tables: checkLeaks,
  accounting: checkAccounting,
};

/**
 * Matches the error of a shutdown that was clean, except that a held listing could not be read from a failed disc. Any
 * other loss would come first in the message.
 */
const LISTING_LOST = /^\d+ listings? that no station fetched could not be printed on \w+: DS\d gave /;

export interface Violation {
  checker: keyof typeof CHECKERS | 'run';
  message: string;
  difference?: Difference;
}

type Checker = (scenario: Scenario, evidence: Evidence) => Iterable<string | Finding>;

export type Checkers = Partial<Record<keyof typeof CHECKERS, Checker>>;

/**
 * Returns the run's violations. A run that did not stop cleanly has only that one: it left its work half done, so the
 * checkers would only report the consequences.
 */
export function judge(scenario: Scenario, evidence: Evidence, checkers: Checkers = CHECKERS): Violation[] {
  const { failure } = evidence;
  if (failure !== undefined && !(LISTING_LOST.test(failure) && hasFailed('disc', scenario, evidence))) {
    return [{ checker: 'run', message: failure }];
  }
  return Object.entries(checkers).flatMap(([checker, check]) =>
    Array.from(
      check(scenario, evidence),
      (it) => ({ checker, ...(typeof it === 'string' ? { message: it } : it) }) as Violation,
    ),
  );
}
