export { Director } from './director.ts';
export type { DirectorStore, SavedDirector } from './director-store.ts';
export { FaultyFolder, type KillSwitch } from './faulty-folder.ts';
export { type Reach, targetsOf, whyOutOfReach } from './kinds.ts';
export { Partition } from './partition.ts';
export { makePlan, readPlan } from './plan.ts';
export { faultyBusFor } from './service-bus.ts';
export { obeySignals, type Signallable } from './signals.ts';
