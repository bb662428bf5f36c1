export { Director } from './director.ts';
export { FaultyFolder, type KillSwitch } from './faulty-folder.ts';
export { type Reach, targetsOf, whyOutOfReach } from './kinds.ts';
export { makePlan, readPlan } from './plan.ts';
export { faultyBusFor } from './service-bus.ts';
export { obeySignals, type Signallable } from './signals.ts';
