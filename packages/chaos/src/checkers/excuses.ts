// The only faults that may cost anything: those that outlast all that GEPR promises to try.

import { type Evidence, eventsOf } from '../evidence.ts';
import { GIVE_UP_SECONDS, RETRIES, TIME_OUTS } from '../promises.ts';
import { typeOf } from '../scenario/plan.ts';
import type { Scenario } from '../scenario/scenario.ts';

/** Whether such a fault has struck a device of this type. Jobs wait out any silence, but calls do not. */
export function hasFailed(type: string, { site, plan }: Scenario, evidence: Evidence): boolean {
  const strikes = eventsOf(evidence, 'fault');
  const struck = (kind: string): number =>
    strikes.filter((it) => it.kind === kind && typeOf(site, it.target) === type).length;
  const silences = plan.faults.filter(
    ({ target, seconds = 0 }) => type === 'datanet-30' && target === type && seconds >= GIVE_UP_SECONDS,
  );
  return struck('inoperative') > 0 || struck('parity') > RETRIES || silences.some(({ kind }) => struck(kind) > 0);
}

/** Whether garbled transfers have left a DATANET-30 to time out so often that its lines may be given up. */
export function isOutOfStep({ site }: Scenario, evidence: Evidence): boolean {
  const garbled = eventsOf(evidence, 'fault').filter(
    ({ target, kind }) => typeOf(site, target) === 'datanet-30' && (kind === 'parity' || kind === 'bad-icm'),
  );
  const timeOuts = eventsOf(evidence, 'routine').filter((it) => it.routine === 'GEEPR' && it.outcome === 'time-out');
  return Math.min(garbled.length, timeOuts.length) >= TIME_OUTS;
}
