// Writes the executive's records on the accounting reel.

import type { Words } from '@gecos/ge600';
import { type Ios, makeRecord, rowsPerRecord } from '@gecos/ios';
import type { Task } from '@gecos/task';
import type { Process } from '../dispatch/process.ts';
import type { BatchJob } from '../jobs/job.ts';
import type { Platform } from '../machine/platform.ts';

const SNAP_WORDS = 256;

interface AccountsDependencies {
  ios: Ios;
  platform: Platform;
}

export class Accounts {
  private readonly deps: AccountsDependencies;

  constructor(deps: AccountsDependencies) {
    this.deps = deps;
  }

  /** Stamps a record with the present time, and returns the task that writes it. */
  add<Kind extends Parameters<typeof makeRecord>[0]>(kind: Kind, fields: Parameters<typeof makeRecord<Kind>>[2]): Task {
    return this.write(makeRecord(kind, this.deps.platform.now(), fields));
  }

  /** Writes a job's record. Files that do not fit in it are listed in overflow records. */
  *addJob(job: BatchJob): Task {
    const { snumb, ident, failure, files } = job;
    const now = this.deps.platform.now();
    const fields = {
      snumb,
      ident,
      outcome: failure?.outcome ?? 'normal',
      abort: failure?.abort ?? '',
      activities: job.activity,
      processorMs: Math.round(job.processorMicros / 1000),
    };
    yield* this.write(makeRecord('job', now, fields, files.slice(0, rowsPerRecord('job'))));
    const more = rowsPerRecord('job-overflow');
    for (let at = rowsPerRecord('job'); at < files.length; at += more) {
      yield* this.write(makeRecord('job-overflow', now, { snumb }, files.slice(at, at + more)));
    }
  }

  /** Writes the memory of an aborted program as snap records, omitting blocks that are all zeros. */
  *addDump({ program, memory }: Process, abort: string): Task {
    for (let address = 0; address < memory.length; address += SNAP_WORDS) {
      const words = memory.view(address, SNAP_WORDS).toArray();
      if (!words.some(Boolean)) continue;
      const rows = words.map((word) => ({ word }));
      yield* this.write(makeRecord('snap', this.deps.platform.now(), { program: program.name, abort, address }, rows));
    }
  }

  private *write(record: Words): Task {
    const { ios } = this.deps;
    if (ios.accounting) yield* ios.accounting.add(record);
  }
}
