import { Signal, type Task } from '@gecos/task';
import type { Platform } from '../machine/platform.ts';

/** Schedules the allocator's passes. Whatever frees core, a unit or space asks here for another pass. */
export class AllocationScheduler {
  /** Notified after each pass, when resources may have been freed. */
  readonly passed = new Signal();
  /** The number of running tasks that belong to no job and will free a resource when they end, such as a rewind. */
  pendingReleases = 0;
  private isScheduled = false;
  private readonly platform: Platform;
  private readonly pass: () => void;

  constructor(platform: Platform, pass: () => void) {
    this.platform = platform;
    this.pass = pass;
  }

  /**
   * Runs a task that frees a resource when it ends. Until then, the allocator refuses no waiting job for lack of
   * resources.
   */
  *whileReleasing<Result>(task: Task<Result>): Task<Result> {
    this.pendingReleases++;
    try {
      return yield* task;
    } finally {
      this.pendingReleases--;
      this.requestPass();
    }
  }

  /** Schedules a pass of the allocator. Requests in the same instant of machine time share one pass. */
  requestPass(): void {
    if (this.isScheduled) return;
    this.isScheduled = true;
    this.platform.after(0, () => {
      this.isScheduled = false;
      this.pass();
      this.passed.notify();
    });
  }
}
