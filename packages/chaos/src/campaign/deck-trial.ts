// Runs a user's decks under one plan, and judges the run by the reference.

import { checkAccounting } from '../checkers/accounting.ts';
import { checkLeaks } from '../checkers/leaks.ts';
import { checkRequests } from '../checkers/requests.ts';
import { checkStores } from '../checkers/stores.ts';
import { excusesIn } from '../decks/excuses.ts';
import { checkOutputs, type Expectation, timingNotes, widened } from '../decks/expectation.ts';
import type { Evidence } from '../evidence.ts';
import { type Checkers, judge } from '../judge.ts';
import type { Scenario } from '../scenario/scenario.ts';
import { DECK_LIMITS, type Reference, runWithoutFaults } from './reference.ts';
import { timingOf } from './slow-devices.ts';
import type { Trial, TrialOptions } from './trial.ts';
import { runDecks } from './user-decks.ts';

export async function runDeckTrial(reference: Reference, scenario: Scenario, options: TrialOptions): Promise<Trial> {
  const { given, site, snumbs, kindsTaken, asksForUnits } = reference;
  const { outputs, ...run } = await runDecks(given, scenario, { ...options, limits: DECK_LIMITS });
  const { evidence } = run;
  const keepsAccounts = site.accounting.enabled && site.units.some(({ type }) => type === 'magnetic-tape');
  const always: Checkers = {
    jobs: () => checkEndings(snumbs, evidence),
    requests: checkRequests,
    stores: checkStores,
    tables: checkLeaks,
    ...(keepsAccounts && { accounting: checkAccounting }),
  };
  /** `failing` has the places of the jobs that may fail. */
  const judgeBy = (expectation: Expectation, failing: number[] = []): Trial => {
    const { jobs: _, ...others } = always;
    const jobs = (): string[] => [...checkEndings(snumbs, evidence), ...checkOutcomes(evidence, failing)];
    return {
      ...run,
      violations: judge(scenario, evidence, { jobs, media: () => checkOutputs(expectation, outputs), ...others }),
    };
  };

  const trial = judgeBy(reference.expectation);
  if (trial.violations.length === 0 || judge(scenario, evidence, always).length > 0) return trial;

  // Only the outcomes or the media differ from the reference. A fault may have given the decks a right to that, and
  // then the seed is run again without it, so that the rest of its faults are still judged.
  const excuses = excusesIn(scenario, evidence, { comparesConsole: 'typewriter' in kindsTaken, asksForUnits });
  if (excuses.length > 0) {
    const faults = scenario.plan.faults.filter((fault) => !excuses.some((it) => it.fault === fault));
    const again = await runDeckTrial(reference, { ...scenario, plan: { ...scenario.plan, faults } }, options);
    const notes = [...excuses.flatMap(({ note }) => note ?? []), ...(again.notes ?? [])];
    return again.violations.length > 0 ? { ...again, notes } : { ...run, violations: [], notes };
  }

  // The reference may not have met this run's timing, so that is tried without the faults.
  const timed = await runWithoutFaults(given, options, timingOf(evidence));
  const failing = failedPlaces(timed.evidence);
  if (timed.evidence.failure !== undefined || failing.some((at) => !failedPlaces(evidence).includes(at))) return trial;
  const expectation = widened(reference.expectation, timed.outputs);
  const isNew = ([medium, contents]: [string, unknown[]]): boolean =>
    contents.length > 1 && (reference.expectation[medium]?.length ?? 1) === 1;
  const notes = [
    ...failing.map((at) => `job ${snumbs[at]} depends on timing: with no fault, slower units make it fail`),
    ...timingNotes(Object.fromEntries(Object.entries(expectation).filter(isNew))),
  ];
  return { ...judgeBy(expectation, failing), notes };
}

const failedPlaces = ({ jobs }: Evidence): number[] =>
  jobs.flatMap(({ outcome }, at) => (outcome === 'aborted' || outcome === 'rejected' ? at : []));

/** Whatever has struck, each job runs once and ends, and one that fails says why. */
function* checkEndings(snumbs: string[], { jobs }: Evidence): Generator<string> {
  const ran = jobs.map(({ snumb }) => snumb);
  if (ran.join() !== snumbs.join()) yield `the jobs that ran are ${ran.join()}, not ${snumbs.join()}`;
  for (const { snumb, outcome, message } of jobs) {
    if (outcome === 'unfinished') yield `${snumb} never ended`;
    else if (outcome !== 'normal' && !message) yield `${snumb} was ${outcome}, and does not say why`;
  }
}

function checkOutcomes(evidence: Evidence, failing: number[]): string[] {
  const unexplained = failedPlaces(evidence).filter((at) => !failing.includes(at));
  return unexplained.map((at) => {
    const { snumb, outcome, message = '' } = evidence.jobs[at];
    return `${snumb} was ${outcome}, and no fault explains it: ${message.split('\n')[0]}`;
  });
}
