import { Signal, type Task } from '@gecos/task';
import type { Platform } from '../machine/platform.ts';

/** Schedules the allocator's passes. Whatever frees core, a unit or space asks here for another pass. */
export class AllocationScheduler {
  /** Notified after each pass: something may have been freed. */
  readonly passed = new Signal();
  /** How many tasks are under way that belong to no job, and at whose end something will be freed. */
  pendingReleases = 0;
  private isEnabled = false;
  private readonly platform: Platform;
  private readonly pass: () => void;

  constructor(platform: Platform, pass: () => void) {
    this.platform = platform;
    this.pass = pass;
  }

  /** Does a task as an errand. While it lasts, no waiting job is refused for want of what it has. */
  *whileReleasing<Result>(task: Task<Result>): Task<Result> {
    this.pendingReleases++;
    try {
      return yield* task;
    } finally {
      this.pendingReleases--;
      this.requestPass();
    }
  }

  /** Several requests in one instant of machine time make one pass. */
  requestPass(): void {
    if (this.isEnabled) return;
    this.isEnabled = true;
    this.platform.after(0, () => {
      this.isEnabled = false;
      this.pass();
      this.passed.notify();
    });
  }
}
