// Decides when a checkpoint is due. One can be taken only while no job is in the system, so when the journal has grown
// long, GEIN is made to hold new jobs back until those in the system have ended.

import type { Cancel, Clock } from '@gecos/bus';
import type { JobTable } from '@gecos/executive';
import type { Machine } from '../machine/machine.ts';

/** Once the journal is this long, the next idle moment gives a checkpoint. Jobs are held back at twice the length. */
export const CHECKPOINT_BYTES = 512 * 1024;

/** Jobs are held back until none has ended for this long. The next try is at twice the journal's length. */
const HOLD_MS = 10_000;

export class CheckpointTimer {
  private readonly clock: Clock;
  private readonly hold: (isHeld: boolean) => void;
  private readonly dueBytes: number;
  private holdBytes: number;
  private bytes = 0;
  private cancelTimer: Cancel | undefined;

  constructor(clock: Clock, hold: (isHeld: boolean) => void, dueBytes: number) {
    this.clock = clock;
    this.hold = hold;
    this.dueBytes = dueBytes;
    this.holdBytes = 2 * dueBytes;
  }

  /** Call it after each turn of the machine. Returns true if a checkpoint is wanted. */
  isDue({ state, executive }: Machine, journalBytes: number): boolean {
    this.bytes = journalBytes;
    // A call rules a checkpoint out too, and holding jobs back would not end it.
    const isWorthHolding =
      journalBytes >= this.holdBytes && state === 'running' && !executive.ios.network?.stations.size;
    if (isWorthHolding && !this.cancelTimer)
      this.cancelTimer = this.clock.after(0, () => this.keepHolding(executive.jobs, Infinity));
    return journalBytes >= this.dueBytes;
  }

  reset(): void {
    this.cancelTimer?.();
    this.cancelTimer = undefined;
    this.holdBytes = 2 * this.dueBytes;
  }

  private keepHolding(jobs: JobTable, activeBefore: number): void {
    const active = jobs.active.length;
    const isEmptying = active < activeBefore;
    this.cancelTimer = isEmptying ? this.clock.after(HOLD_MS, () => this.keepHolding(jobs, active)) : undefined;
    if (!isEmptying) this.holdBytes = 2 * this.bytes;
    if (jobs.isHeld !== isEmptying) this.hold(isEmptying);
  }
}
