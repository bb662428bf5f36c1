// The model: what each medium must hold after a run. CONVER copies data unchanged, so each medium that a job writes has
// the job's lines, once and in order.

import type { DeviceType } from '@gecos/devices';
import { BINARY_JOB, type FileCard, type WorkloadJob } from './scenario/workload.ts';

/** The unit that each kind of file card writes to. SYSOUT goes with the job's listing, unless its cards are binary. */
const UNIT_OF: Partial<Record<FileCard['name'], string>> = { PRINT: 'PR2', PUNCH: 'CP1', PPTP: 'PT1', TYPE: 'TY1' };

const TYPE_OF: Partial<Record<FileCard['name'], DeviceType>> = {
  READ: 'card-reader',
  PRINT: 'printer',
  PUNCH: 'card-punch',
  PPTR: 'paper-tape',
  PPTP: 'paper-tape',
  TYPE: 'typewriter',
  TAPE: 'magnetic-tape',
  DRUM: 'drum',
};

const outputsOf = ({ snumb, copies }: WorkloadJob): FileCard['name'][] =>
  copies.map(({ to }) => (to.name === 'SYSOUT' && snumb === BINARY_JOB ? 'PUNCH' : to.name));

export const unitsWritten = (job: WorkloadJob): string[] => outputsOf(job).flatMap((name) => UNIT_OF[name] ?? []);

export const reelsWritten = (job: WorkloadJob): string[] => job.copies.flatMap(({ to }) => to.serial ?? []);

export const sysoutOf = (job: WorkloadJob): string[] => (outputsOf(job).includes('SYSOUT') ? job.lines : []);

/**
 * Returns the device types that a job depends on. Every job is spooled on disc, and ECHO may be swapped to the drum.
 */
export function typesUsed(job: WorkloadJob): DeviceType[] {
  const { copies } = job;
  const named = [...copies.map(({ from }) => from.name), ...outputsOf(job)].flatMap((name) => TYPE_OF[name] ?? []);
  return ['disc', ...(copies.length > 0 ? named : (['drum'] as const))];
}
