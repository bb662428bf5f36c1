export { Calling, type Ear, type Exchange, type Handset } from './callers.ts';
export type { Evidence, JobEnding } from './evidence.ts';
export { judge, type Violation } from './judge.ts';
export { countPaths, RECOVERY_PATHS } from './paths.ts';
export { readMedia } from './read-media.ts';
export { DECK_FILE, inputsOf } from './scenario/inputs.ts';
export { drawScenario, type Scenario } from './scenario/scenario.ts';
export { shrink } from './shrink.ts';
