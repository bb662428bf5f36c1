export { Director } from './director.ts';
export { type Reach, targetsOf, whyOutOfReach } from './kinds.ts';
export { Lane } from './lane.ts';
export { Partitionable } from './partition.ts';
export { makePlan, readPlan } from './plan.ts';
export { obeySignals, type Signallable } from './signals.ts';
