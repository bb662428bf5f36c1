// Checks that every job runs once and ends. A job that does not end normally must give a reason, and a grave fault or
// the operator's ABORT must explain it.

import { callsOf, type Evidence, eventsOf, type JobEnding } from '../evidence.ts';
import { typesUsed } from '../model.ts';
import type { Scenario } from '../scenario/scenario.ts';
import { allJobs, type WorkloadJob } from '../scenario/workload.ts';
import { hasFailed } from './grave-faults.ts';

/**
 * GEPR moves a reel from a dead tape handler to another, so a dead handler may abort a job only with these messages.
 */
const NO_EXCHANGE = /no other handler is free|no other job will free|in service for jobs/;
/** GEPR cannot find the place again after some kinds of spacing, which only a GMAP program does. */
const POSITION_LOST = /the reel's position is lost/;

export function* checkJobs(scenario: Scenario, evidence: Evidence): Generator<string> {
  const jobs = allJobs(scenario);
  for (const job of jobs) {
    const { snumb } = job;
    const endings = evidence.jobs.filter((it) => it.snumb === snumb);
    const calls = callsOf(evidence, snumb);
    const isLocal = scenario.jobs.includes(job);
    const isDue = isLocal || (calls.some((it) => it.isDeckAccepted) && !isUnreadable(scenario, evidence));
    if (endings.length > 1) yield `${snumb} ran ${endings.length} times`;
    if (endings.length === 0 && isDue) yield `${snumb} was taken in, and never ran`;
    if (endings.length > 0 && !isLocal && !calls.some((it) => it.hasSentDeck)) yield `${snumb} ran from part of a deck`;
    for (const ending of endings) yield* checkEnding(job, ending, scenario, evidence);
  }
  for (const { snumb, message } of evidence.jobs) {
    const isKnown = jobs.some((job) => job.snumb === snumb) || (snumb === '?' && isUnreadable(scenario, evidence));
    if (!isKnown) yield `a job ${snumb} ran that nobody sent: ${message}`;
  }
}

/** A remote deck that cannot be read back from a failed disc is rejected before its name is known. */
function isUnreadable(scenario: Scenario, evidence: Evidence): boolean {
  return hasFailed('disc', scenario, evidence) && evidence.jobs.some((it) => it.snumb === '?' && it.message);
}

function* checkEnding(job: WorkloadJob, ending: JobEnding, scenario: Scenario, evidence: Evidence): Generator<string> {
  const { snumb, outcome, abort, message } = ending;
  if (outcome === 'normal') return;
  if (outcome === 'unfinished') return yield `${snumb} never ended`;
  if (!message || (outcome === 'aborted' && !abort)) return yield `${snumb} was ${outcome}, and does not say why`;
  if (abort === 'X2' && scenario.commands.some(({ line }) => line === `ABORT ${snumb}`)) return;
  const isExchangeable =
    eventsOf(evidence, 'fault').some((it) => it.kind === 'inoperative') &&
    !NO_EXCHANGE.test(message) &&
    !(job.gmap && POSITION_LOST.test(message));
  const causes = typesUsed(job).filter((type) => type !== 'magnetic-tape' || !isExchangeable);
  if (!causes.some((type) => hasFailed(type, scenario, evidence))) {
    yield `${snumb} was ${outcome}, and no fault explains it: ${message.split('\n')[0]}`;
  }
}
