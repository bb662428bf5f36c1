// Raises a unit's special interrupt for a message that came about outside a connect.

import { type Cancel, type Clock, RefusedError } from '@gecos/bus';
import type { UnitAccess } from '@gecos/peripheral';
import { LONGEST_RETRY_MS } from '../limits.ts';
import type { Datanet } from './datanet.ts';

export class Signaller {
  private readonly unit: UnitAccess<Datanet>;
  private readonly clock: Clock;
  private isDue = false;
  private isStopped = false;
  private cancelRetry: Cancel | undefined;

  constructor(unit: UnitAccess<Datanet>, clock: Clock) {
    this.unit = unit;
    this.clock = clock;
  }

  /** A special is a commit of its own, so it waits until whatever is now running has ended. */
  check(): void {
    if (this.isDue) return;
    this.isDue = true;
    this.clock.soon(() => this.signal());
  }

  stop(): void {
    this.isStopped = true;
    this.cancelRetry?.();
  }

  private signal(): void {
    if (this.isStopped) return;
    const { unit } = this;
    try {
      if (unit.epoch > 0 && unit.look((datanet) => datanet.hasNews)) {
        unit.change((datanet, occasion) => datanet.signal(occasion, occasion.at));
      }
      this.isDue = false;
    } catch (error) {
      // The record could not be written. The unit has lost its memory, and must say so as soon as it can.
      if (!(error instanceof RefusedError)) throw error;
      this.cancelRetry = this.clock.after(LONGEST_RETRY_MS, () => this.signal());
    }
  }
}
