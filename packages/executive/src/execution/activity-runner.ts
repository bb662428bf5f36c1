// Prepares the units and reels of an activity that has been allocated, runs it, and disposes of its files.

import type { Task } from '@gecos/task';
import { BY_OPERATOR } from '../dispatch/aborts.ts';
import type { BatchJob } from '../jobs/job.ts';
import type { FileUse } from '../jobs/plan.ts';
import type { UnreadMedia } from '../jobs/unread-media.ts';
import type { AllocationScheduler } from '../resources/allocation-scheduler.ts';
import type { CoreMemory, Region } from '../resources/memory.ts';
import type { Peripherals } from '../resources/peripherals.ts';
import type { MountRequests } from '../units/mount-requests.ts';
import { SCRATCH_PREFIX, type TapeHandlers } from '../units/tape-handlers.ts';
import type { ActivityExecutor } from './activity-executor.ts';
import type { FileCleanup } from './cleanup.ts';

interface ActivityRunnerDependencies {
  memory: CoreMemory;
  peripherals: Peripherals;
  scheduler: AllocationScheduler;
  handlers: TapeHandlers;
  mounts: MountRequests;
  unread: UnreadMedia;
  cleanup: FileCleanup;
  executor: ActivityExecutor;
}

export class ActivityRunner {
  private readonly deps: ActivityRunnerDependencies;

  constructor(deps: ActivityRunnerDependencies) {
    this.deps = deps;
  }

  *run(job: BatchJob, region: Region): Task {
    const activity = job.plan.activities[job.activity];
    job.notes.push(`ACTIVITY ${job.activity + 1}   ${activity.program.name}`);
    // A file that GERELS has released has no unit, and the program would mistake it for SYSOUT or for an empty file.
    const gone = activity.files.find(({ resource }) => resource && resource.last < job.activity);
    if (gone) job.abort(gone.line, { code: 'AL', detail: `an earlier activity released file ${gone.code} by GERELS` });
    for (const use of activity.files) {
      const reasonToRefuse = this.deps.unread.reasonToRefuse(job, use);
      if (reasonToRefuse) job.abort(use.line, { code: 'AL', detail: reasonToRefuse });
    }
    for (const { resource, line } of activity.files) {
      const error =
        resource?.sct && !job.failure ? yield* this.deps.cleanup.clearLeftovers(resource.sct, job) : undefined;
      if (error !== undefined) job.abort(line, job.isCancelled ? BY_OPERATOR : { code: 'EP', detail: error });
    }
    for (const use of activity.files) if (!job.failure) yield* this.mountReel(job, use);
    const lastRegion = job.failure ? region : yield* this.deps.executor.execute(job, activity, region);
    this.deps.memory.release(lastRegion);
    job.notes.push('');
    this.deps.scheduler.requestPass();
    for (const use of activity.files) yield* this.deps.cleanup.dispose(job, use);
  }

  private *mountReel(job: BatchJob, { resource, line }: FileUse): Task {
    const { handlers, peripherals, mounts } = this.deps;
    if (resource?.type !== 'magnetic-tape' || !resource.sct || resource.first < job.activity) return;
    const wanted = { reel: resource.serial ?? SCRATCH_PREFIX, fresh: !resource.serial };
    const other = resource.serial ? handlers.handlerOf(resource.serial) : undefined;
    const isForAnotherFile = job.plan.resources.some(
      (it) => it !== resource && it.first === job.activity && it.sct === other,
    );
    if (other && (isForAnotherFile || !peripherals.isAssigned(other))) yield* handlers.unload(other, false);
    const error = job.isCancelled ? undefined : yield* mounts.request(resource.sct, wanted, job);
    if (job.isCancelled) job.abort(line, BY_OPERATOR);
    else if (error !== undefined) job.abort(line, { code: 'MT', detail: error });
  }
}
