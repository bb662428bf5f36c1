export { MAX_SEED, readPlan } from './plan.ts';
