export { readPlan } from './plan.ts';
