import { checkAccounting } from './checkers/accounting.ts';
import { checkCalls } from './checkers/calls.ts';
import { hasFailed } from './checkers/excuses.ts';
import { checkJobs } from './checkers/jobs.ts';
import { checkMedia } from './checkers/media.ts';
import { checkRequests } from './checkers/requests.ts';
import { checkStores } from './checkers/stores.ts';
import { checkTables } from './checkers/tables.ts';
import type { Evidence } from './evidence.ts';
import type { Scenario } from './scenario/scenario.ts';

const CHECKERS = {
  jobs: checkJobs,
  media: checkMedia,
  calls: checkCalls,
  requests: checkRequests,
  stores: checkStores,
  tables: checkTables,
  accounting: checkAccounting,
};

/** A stop that is clean but for a held listing whose disc has failed. */
const LISTING_LOST = /^\d+ listings? that no station fetched could not be printed on \w+: DS\d gave [^;]*$/;

export interface Violation {
  checker: keyof typeof CHECKERS | 'run';
  message: string;
}

/** A run that did not come to its stop has left everything half done, so nothing more is said of it. */
export function judge(scenario: Scenario, evidence: Evidence): Violation[] {
  const { failure } = evidence;
  if (failure !== undefined && !(LISTING_LOST.test(failure) && hasFailed('disc', scenario, evidence))) {
    return [{ checker: 'run', message: failure }];
  }
  return Object.entries(CHECKERS).flatMap(([checker, check]) =>
    Array.from(check(scenario, evidence), (message) => ({ checker, message }) as Violation),
  );
}
