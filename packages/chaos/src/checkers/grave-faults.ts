// A grave fault is one that outlasts all of GEPR's documented retries, or that may lose what a device has stored. It is
// the only kind that the checkers accept as a reason for a failed job or lost output.

import { GEPR_RETRIES, GIVE_UP_SECONDS, MAX_TIME_OUTS } from '../documented-limits.ts';
import { type Evidence, eventsOf } from '../evidence.ts';
import { targetTypeOf } from '../scenario/plan.ts';
import type { Scenario } from '../scenario/scenario.ts';

/**
 * Whether a grave fault has struck a device of this type. A long pause or partition counts only for the DATANET-30:
 * jobs wait for a silent device, but calls are dropped.
 */
export function hasFailed(type: string, scenario: Scenario, evidence: Evidence): boolean {
  const { site, plan } = scenario;
  const strikes = eventsOf(evidence, 'fault');
  const struck = (kind: string): number =>
    strikes.filter((it) => it.kind === kind && targetTypeOf(site, it.target) === type).length;
  const silences = plan.faults.filter(
    ({ target, seconds = 0 }) => type === 'datanet-30' && target === type && seconds >= GIVE_UP_SECONDS,
  );
  const isImageDamaged = ['disc', 'drum'].includes(type) && struck('corrupt') > 0;
  return (
    struck('inoperative') > 0 ||
    struck('parity') > GEPR_RETRIES ||
    silences.some(({ kind }) => struck(kind) > 0) ||
    struck('disk-full') > 0 ||
    isImageDamaged ||
    hasLostPower(type, scenario, evidence)
  );
}

/** Whether a device has lost its power without `--fsync`. What it had not synced may then be torn, or have holes. */
export function hasLostPower(type: string, { fsync }: Scenario, evidence: Evidence): boolean {
  return !fsync && eventsOf(evidence, 'fault').some(({ target, kind }) => target === type && kind === 'power-cut');
}

/** Whether garbled transfers have made a DATANET-30 time out so often that .MDNET may disconnect its lines. */
export function hasRepeatedTimeOuts({ site }: Scenario, evidence: Evidence): boolean {
  const garbled = eventsOf(evidence, 'fault').filter(
    ({ target, kind }) => targetTypeOf(site, target) === 'datanet-30' && (kind === 'parity' || kind === 'bad-icm'),
  );
  const timeOuts = eventsOf(evidence, 'routine').filter((it) => it.routine === 'GEEPR' && it.outcome === 'time-out');
  return Math.min(garbled.length, timeOuts.length) >= MAX_TIME_OUTS;
}
