export type { Reach } from './kinds.ts';
export { readPlan } from './plan.ts';
