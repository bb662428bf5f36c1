// Checks that on each call a caller gets its output once, from the start. Only a fault in the DATANET-30 or the end of the
// installation may cut a call short. A listing that was cut short must arrive whole on a later call.

import { type CallRecord, callsOf, type Evidence, endingOf, eventsOf } from '../evidence.ts';
import type { Scenario } from '../scenario/scenario.ts';
import { ownerOf, type WorkloadCaller } from '../scenario/workload.ts';
import { describeDifference } from './compare.ts';
import { hasFailed, hasRepeatedTimeOuts } from './grave-faults.ts';
import { listingProblem, listingsIn } from './media.ts';

export function* checkCalls(scenario: Scenario, evidence: Evidence): Generator<string> {
  const isUnitLost = hasFailed('datanet-30', scenario, evidence);
  const wasKilled = eventsOf(evidence, 'fault').some(
    ({ target, kind }) => target === 'datanet-30' && (kind === 'kill' || kind === 'power-cut'),
  );
  const wasRelaunched = evidence.restarts.some((it) => it === 'after-stop' || it === 'after-kill');
  const mayHangUp = wasKilled || wasRelaunched || isUnitLost || hasRepeatedTimeOuts(scenario, evidence);
  for (const caller of scenario.callers) {
    const { station, program } = caller;
    const calls = callsOf(evidence, station);
    const outcome = endingOf(evidence, station)?.outcome;
    const hasLostProgram = program === 'ECHO' && outcome !== 'normal';
    if (calls.some((it) => it.ending === 'hung-up') && !mayHangUp && !hasLostProgram) {
      yield `${station} was hung up on, and no fault explains it`;
    }
    if (calls.some((it) => it.ending === 'silence') && !isUnitLost) yield `${station} was left with no answer`;
    if (program === 'ECHO') {
      for (const call of calls) yield* checkEchoes(caller, call);
      continue;
    }
    const isFinished = calls.at(-1)?.ending === 'finished';
    if (!isFinished && !isUnitLost) yield `${station} never got to the end of a call`;
    const allowPrefix = outcome !== 'normal' || hasFailed('disc', scenario, evidence);
    const isListingDue = isFinished && calls.some((it) => it.isDeckAccepted) && !allowPrefix;
    yield* checkListings(caller, calls, isListingDue);
  }
}

/**
 * Returns the complete lines that a caller received. It leaves out a line that the hang-up cut short, and the
 * DATANET-30's closing DISCONNECTED message, which starts on a new line.
 */
export function linesHeard({ heard }: CallRecord): string[] {
  const lines = heard
    .replace(/\r\n.*; DISCONNECTED\r\n$/, '')
    .replaceAll('\f', '')
    .split('\r\n')
    .slice(0, -1);
  return lines.map((line) => line.replace(/^P \d+ ?/, ''));
}

function* checkEchoes({ station, job }: WorkloadCaller, call: CallRecord): Generator<string> {
  const problem = describeDifference(linesHeard(call).filter(ownerOf), job.lines, call.ending !== 'finished');
  if (problem) yield `the echo to ${station} ${problem}`;
}

function* checkListings(
  { station, job }: WorkloadCaller,
  calls: CallRecord[],
  isListingDue: boolean,
): Generator<string> {
  const byCall = calls.map((call) => listingsIn(linesHeard(call)).filter((it) => it.snumb !== '?'));
  if (byCall.some((listings) => listings.length > 1)) yield `${station} got a listing twice on one call`;
  for (const { snumb, lines } of byCall.flat()) {
    const problem = snumb === station ? listingProblem(lines, job, true) : `is that of '${snumb}'`;
    if (problem) yield `the listing that ${station} got ${problem}`;
  }
  if (isListingDue && byCall.flat().every(({ lines }) => listingProblem(lines, job, false))) {
    yield `${station} never got its whole listing`;
  }
}
