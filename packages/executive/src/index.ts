export { Mme } from './dispatch/mme-numbers.ts';
export { Executive } from './executive.ts';
export { describeFile } from './files/records.ts';
export { survey } from './gepop/survey.ts';
export { copyOf } from './jobs/job-table.ts';
export type { Library } from './programs/activities.ts';
export { Request } from './slave/request.ts';
export type { Routine, Slave } from './slave/slave.ts';
export type { MachineRoom } from './system.ts';
