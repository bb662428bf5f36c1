// Checks for leaks: at shutdown, no I/O entry, channel, unit, link or core may still be held.

import { type Evidence, eventsOf, mayHaveLeftListing } from '../evidence.ts';
import type { Scenario } from '../scenario/scenario.ts';
import { hasFailed } from './grave-faults.ts';

export function* checkLeaks(scenario: Scenario, evidence: Evidence): Generator<string> {
  const tables = eventsOf(evidence, 'tables').at(-1);
  if (!tables) return yield 'the processor never gave its tables';
  const { entries, busyChannels, assigned, space, heldOutputs, coreWords } = tables;
  for (const { request, program, unit, state, isSystems } of entries) {
    if (!isSystems) yield `request ${request} of ${program} is left ${state} on ${unit}`;
  }
  // Shutdown does not wait for the system's own programs, which may be in the middle of a connect.
  const connects = eventsOf(evidence, 'connect');
  for (const channel of busyChannels) {
    const last = connects.findLast((it) => it.channel === channel);
    const isInUse = entries.some((it) => it.request === last?.request && it.state === 'in-transmission');
    if (!isInUse) yield `channel ${channel} is left busy`;
  }
  for (const unit of assigned) yield `${unit} is left assigned`;
  if (coreWords > 0) yield `${coreWords} words of core are left taken`;

  const absentees = scenario.callers.filter(
    ({ station, program }) => program !== 'ECHO' && mayHaveLeftListing(evidence, station),
  );
  // If a disc has failed, any station's listing may still be held for the next time that it dials in.
  const mayBeHeld = hasFailed('disc', scenario, evidence) ? scenario.callers : absentees;
  if (heldOutputs > mayBeHeld.length) yield `${heldOutputs} listings are still held for stations`;
  for (const { unit, pool, taken } of heldOutputs > 0 ? [] : space) {
    if (taken > 0) yield `${taken} ${pool}s of ${unit} are left taken`;
  }
}
