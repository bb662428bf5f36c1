// Rewinds, clears and releases a job's units and files when an activity has finished with them.

import { describeStatus, ReaderStatus, TapeOp } from '@gecos/devices';
import { hasStatus, isReady, noDataCommand } from '@gecos/ge600';
import { type DeviceSct, type Ios, masterIo } from '@gecos/ios';
import type { JobReport } from '@gecos/protocol';
import type { Task } from '@gecos/task';
import type { BatchJob } from '../jobs/job.ts';
import type { FileUse, JobResource } from '../jobs/plan.ts';
import type { UnreadMedia } from '../jobs/unread-media.ts';
import type { RemarkLog } from '../machine/device-remarks.ts';
import type { Platform } from '../machine/platform.ts';
import type { Peripherals } from '../resources/peripherals.ts';
import type { StorageSpace } from '../resources/storage-space.ts';
import type { UnitOutages } from '../units/outages.ts';
import type { TapeHandlers } from '../units/tape-handlers.ts';

interface ClearResult {
  error?: string;
  paper?: JobReport['paper'][number];
}

interface FileCleanupDependencies {
  ios: Ios;
  platform: Platform;
  remarks: RemarkLog;
  space: StorageSpace;
  peripherals: Peripherals;
  outages: UnitOutages;
  handlers: TapeHandlers;
  unread: UnreadMedia;
}

export class FileCleanup {
  private readonly deps: FileCleanupDependencies;
  /** For each printer, how many bytes of its paper have been attributed to jobs. */
  private readonly paperAssigned = new Map<string, number>();
  /** The units that could not be cleared, and so may still hold an earlier job's paper or medium. */
  private readonly uncleared = new Set<string>();

  constructor(deps: FileCleanupDependencies) {
    this.deps = deps;
  }

  /** Tears off the job's paper, or takes the rest of its deck out of the reader. */
  *clearUnit(sct: DeviceSct, job: BatchJob): Task {
    const { unit } = sct;
    yield* this.deps.platform.fence(unit.name);
    // A deck that was read as far as a `~` card stays in the reader, for the job that reads the next batch.
    const isReader = unit.description.type === 'card-reader';
    if (isReader && hasStatus(this.deps.remarks.take(unit.name).status1, ReaderStatus.lastBatch)) return;
    const { error, paper } = yield* this.clear(sct, job);
    if (paper) job.report.paper.push(paper);
    if (error !== undefined && unit.description.type === 'printer') {
      job.abort(job.line, { code: 'EP', detail: `its paper cannot be taken off ${unit.name}: ${error}` });
    }
  }

  /** Removes what an earlier job failed to clear from the unit. Returns the reason if that fails again. */
  *clearLeftovers(sct: DeviceSct, job: BatchJob): Task<string | undefined> {
    return this.uncleared.has(sct.unit.name) ? (yield* this.clear(sct, job)).error : undefined;
  }

  /** Rewinds a file that is saved for a later activity, and releases one that none will use. */
  *dispose(job: BatchJob, { resource, disposition, line }: FileUse): Task {
    if (!resource) return;
    if (job.failure || resource.last === job.activity) return yield* this.release(job, resource, disposition === 'D');
    if (disposition !== 'S') return;
    if (resource.file) resource.file.position = 0;
    if (!resource.sct) return;
    const { status1 } = yield* masterIo(this.deps.ios, resource.sct, { command: noDataCommand(TapeOp.rewind) });
    if (isReady(status1)) return;
    const { cause = describeStatus('magnetic-tape', status1) } = this.deps.remarks.of(resource.sct.unit.name);
    job.abort(line, { code: 'EP', detail: `the reel cannot be rewound: ${cause}` });
  }

  /**
   * Frees a job's file or unit. A scratch reel is discarded, unless `keepsReel` says that the job asked to dismount it.
   */
  *release(job: BatchJob, resource: JobResource, keepsReel = false): Task {
    const { sct, file } = resource;
    if (file) this.deps.space.release(file);
    if (sct && resource.type === 'magnetic-tape') {
      this.deps.handlers.releaseAfterUnload(sct, !keepsReel, job);
    } else if (sct) {
      const uses = job.plan.activities.flatMap(({ files }) => files).filter((use) => use.resource === resource);
      this.deps.unread.noteRelease(job, uses, sct.unit.name);
      yield* this.clearUnit(sct, job);
      this.deps.peripherals.release(sct);
    }
    resource.sct = undefined;
    resource.file = undefined;
    resource.last = -1;
  }

  private *clear({ unit: { name: unit } }: DeviceSct, job: BatchJob): Task<ClearResult> {
    const { outages } = this.deps;
    const { error, paperBytes } = yield* outages.actWithRetry(unit, { do: 'clear' }, job);
    if (error === undefined) this.uncleared.delete(unit);
    else this.uncleared.add(unit);
    if (paperBytes === undefined) return { error };
    const from = this.paperAssigned.get(unit) ?? 0;
    this.paperAssigned.set(unit, paperBytes);
    return paperBytes > from ? { paper: { unit, from, to: paperBytes } } : {};
  }
}
