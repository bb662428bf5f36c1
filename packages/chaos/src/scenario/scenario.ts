import type { FaultPlan } from '@gecos/protocol';
import type { Site } from '@gecos/site';
import { Dice } from './dice.ts';
import { drawFaults } from './plan.ts';
import { drawSite } from './site.ts';
import { drawWorkload, type Workload } from './workload.ts';

/** All that a seed stands for. */
export interface Scenario extends Workload {
  site: Site;
  plan: FaultPlan;
}

const LONGEST_WAIT_MS = { real: 500, simulated: 30_000 };

/** A seed has the same site and jobs either way. In real time its waits are shorter. */
export function drawScenario(seed: number, time: 'real' | 'simulated'): Scenario {
  const site = drawSite(new Dice(seed, 1));
  const workload = drawWorkload(new Dice(seed, 2), LONGEST_WAIT_MS[time]);
  const faults = drawFaults({ dice: new Dice(seed, 3), site, workload, isRealTime: time === 'real' });
  return { site, ...workload, plan: { seed, faults } };
}
