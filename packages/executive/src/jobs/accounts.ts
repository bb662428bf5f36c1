// The accounting records of a job's end.

import type { Words } from '@gecos/ge600';
import { makeRecord, rowsPerRecord } from '@gecos/ios';
import type { Task } from '@gecos/task';
import type { Process } from '../dispatch/process.ts';
import type { System } from '../system.ts';
import type { Job } from './job.ts';

const SNAP_WORDS = 256;

export function* account({ ios }: System, record: Words): Task {
  if (ios.accounting) yield* ios.accounting.add(record);
}

/** The files that do not fit in the job's record go on in overflow records. */
export function* accountForJob(system: System, job: Job): Task {
  const { snumb, ident, failure, files } = job;
  const now = system.room.now();
  const fields = {
    snumb,
    ident,
    outcome: failure?.outcome ?? 'normal',
    abort: failure?.abort ?? '',
    activities: job.activity,
    processorMs: Math.round(job.processorMicros / 1000),
  };
  yield* account(system, makeRecord('job', now, fields, files.slice(0, rowsPerRecord('job'))));
  const more = rowsPerRecord('job-overflow');
  for (let at = rowsPerRecord('job'); at < files.length; at += more) {
    yield* account(system, makeRecord('job-overflow', now, { snumb }, files.slice(at, at + more)));
  }
}

/** The memory of a program that was aborted, but for stretches of zeros. */
export function* dumpMemory(system: System, { program, memory }: Process, abort: string): Task {
  for (let address = 0; address < memory.length; address += SNAP_WORDS) {
    const words = memory.view(address, SNAP_WORDS).toArray();
    if (!words.some(Boolean)) continue;
    const rows = words.map((word) => ({ word }));
    yield* account(system, makeRecord('snap', system.room.now(), { program: program.name, abort, address }, rows));
  }
}
