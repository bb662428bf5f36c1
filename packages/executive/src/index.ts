export { Executive } from './executive.ts';
export { copyOf } from './jobs/job-table.ts';
export type { Library } from './programs/activities.ts';
export type { MachineRoom } from './system.ts';
