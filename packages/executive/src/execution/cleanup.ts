// Rewinds, clears and releases a job's units and files when an activity has finished with them. What a job has
// written on a unit is synced here, so that it survives a power cut once the job's end has been reported.

import { describeStatus, ReaderStatus, TapeOp } from '@gecos/devices';
import { hasStatus, isReady, noDataCommand } from '@gecos/ge600';
import { type DeviceSct, type Ios, masterIo } from '@gecos/ios';
import type { ActionResult, JobReport } from '@gecos/protocol';
import { spawn, type Task } from '@gecos/task';
import { BY_OPERATOR } from '../dispatch/aborts.ts';
import type { BatchJob } from '../jobs/job.ts';
import type { FileUse, JobResource } from '../jobs/plan.ts';
import type { UnreadMedia } from '../jobs/unread-media.ts';
import type { RemarkLog } from '../machine/device-remarks.ts';
import { type Platform, SYNC } from '../machine/platform.ts';
import type { Peripherals } from '../resources/peripherals.ts';
import type { StorageSpace } from '../resources/storage-space.ts';
import type { Requester, UnitOutages } from '../units/outages.ts';
import { isScratch, type TapeHandlers } from '../units/tape-handlers.ts';
import { reelSetOf } from './reel-set.ts';

interface ClearResult {
  error?: string;
  paper?: JobReport['paper'][number];
}

/** What a job has left on a unit: its paper, and why its output there may not be whole. */
interface Output {
  paper?: ClearResult['paper'];
  problem?: string;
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
  readonly paperAssigned = new Map<string, number>();
  /** The units that could not be cleared, and so may still hold an earlier job's paper or medium. */
  readonly uncleared = new Set<string>();
  /** For a logical device that has been exchanged, the paper on its earlier units. */
  private readonly earlierPaper = new Map<DeviceSct, JobReport['paper']>();

  constructor(deps: FileCleanupDependencies) {
    this.deps = deps;
  }

  /** Tears off the job's paper, or takes the rest of its deck out of the reader. */
  *clearUnit(sct: DeviceSct, job: BatchJob): Task {
    const { paper, problem } = yield* this.takeOutput(sct, job);
    job.report.paper.push(...(this.earlierPaper.get(sct) ?? []), ...(paper ? [paper] : []));
    this.earlierPaper.delete(sct);
    if (problem) job.abort(job.line, { code: 'EP', detail: problem });
  }

  /**
   * Clears a unit that is about to be exchanged. `clearUnit` later gives its paper to the job, ahead of the rest. Returns
   * the reason if what is on the unit may not be whole.
   */
  *clearForExchange(sct: DeviceSct, job: Requester): Task<string | undefined> {
    const { paper, problem } = yield* this.takeOutput(sct, job);
    if (paper) this.earlierPaper.set(sct, [...(this.earlierPaper.get(sct) ?? []), paper]);
    return problem;
  }

  /** Removes what an earlier job failed to clear from the unit. Returns the reason if that fails again. */
  *clearLeftovers(sct: DeviceSct, job: Requester): Task<string | undefined> {
    return this.uncleared.has(sct.unit.name) ? (yield* this.clear(sct, job)).error : undefined;
  }

  /** Rewinds a file that is saved for a later activity, and releases one that none will use. */
  *dispose(job: BatchJob, { resource, disposition, line }: FileUse): Task {
    if (!resource) return;
    const reels = reelSetOf(resource);
    if (reels) yield* reels.settle();
    if (job.failure || resource.last === job.activity) return yield* this.release(job, resource, disposition === 'D');
    if (disposition !== 'S') return;
    if (resource.file) resource.file.position = 0;
    if (!resource.sct) return;
    if (reels && !reels.isOnFirstReel) {
      const detail = yield* reels.returnToFirst();
      if (detail !== undefined) job.abort(line, job.isCancelled ? BY_OPERATOR : { code: 'MT', detail });
      return;
    }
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
      const reels = reelSetOf(resource);
      if (reels) yield* reels.settle();
      if (reels && !keepsReel) yield* reels.discard();
      yield* this.releaseHandler(sct, job, keepsReel);
    } else if (sct) {
      const uses = job.plan.activities.flatMap(({ files }) => files).filter((use) => use.resource === resource);
      this.deps.unread.noteRelease(job, uses, sct.unit.name);
      yield* this.clearUnit(sct, job);
      this.deps.peripherals.release(sct);
    }
    resource.sct = undefined;
    resource.file = undefined;
    resource.reels = undefined;
    resource.last = -1;
  }

  /**
   * Frees a tape handler in the background, and waits until its reel is synced. The wait ends if the handler goes out
   * of service.
   */
  private *releaseHandler(sct: DeviceSct, job: BatchJob, keepsReel: boolean): Task {
    const { handlers, outages, peripherals } = this.deps;
    const { unit } = sct;
    const { name } = unit;
    const reel = handlers.reelOn(sct);
    if (!reel?.ring || (!keepsReel && isScratch(reel))) return handlers.releaseAfterUnload(sct, !keepsReel, job);

    let result: ActionResult | undefined;
    spawn(outages.actWithRetry(name, SYNC, job), (answer) => {
      result = answer;
      peripherals.released.notify();
    });
    handlers.releaseAfterUnload(sct, !keepsReel, job);
    yield* peripherals.released.until(() => result !== undefined || !peripherals.isInService(unit.sct));
    const detail = this.syncProblem(name, result?.error);
    if (detail) job.abort(job.line, { code: 'EP', detail });
  }

  private *takeOutput(sct: DeviceSct, job: Requester): Task<Output> {
    const { platform, remarks, outages } = this.deps;
    const { name, description } = sct.unit;
    yield* platform.fence(name);
    // A deck that was read as far as a `~` card stays in the reader, for the job that reads the next batch.
    const isReader = description.type === 'card-reader';
    if (isReader && hasStatus(remarks.take(name).status1, ReaderStatus.lastBatch)) return {};
    const { error, paper } = yield* this.clear(sct, job);
    if (error !== undefined && description.type === 'printer')
      return { paper, problem: `its paper cannot be taken off ${name}: ${error}` };
    if (isReader || platform.isSilent(name)) return { paper };
    return { paper, problem: this.syncProblem(name, (yield* outages.actWithRetry(name, SYNC, job)).error) };
  }

  /** Returns the problem if the unit answered a sync with an error. A unit that is silent has not answered. */
  private syncProblem(unit: string, error: string | undefined): string | undefined {
    if (error === undefined || this.deps.platform.isSilent(unit)) return undefined;
    return `its output on ${unit} cannot be flushed to the disk: ${error}`;
  }

  private *clear({ unit: { name: unit } }: DeviceSct, job: Requester): Task<ClearResult> {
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
