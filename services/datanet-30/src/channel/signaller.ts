// Raises a unit's special interrupt for a message that came about outside a connect.

import { type Cancel, type Clock, RefusedError } from '@gecos/bus';
import type { UnitAccess } from '@gecos/peripheral';
import { LONGEST_RETRY_MS } from '../limits.ts';
import type { Datanet } from './datanet.ts';

export class Signaller {
  private readonly unit: UnitAccess<Datanet>;
  private readonly clock: Clock;
  private cancelRetry: Cancel | undefined;

  constructor(unit: UnitAccess<Datanet>, clock: Clock) {
    this.unit = unit;
    this.clock = clock;
  }

  /** A special is a commit of its own, so this must not be called in the middle of the unit's work. */
  signal(): void {
    if (this.cancelRetry) return;
    const { unit } = this;
    try {
      if (unit.epoch > 0 && unit.look((datanet) => datanet.needsSignal)) {
        unit.change((datanet, occasion) => datanet.signal(occasion, occasion.at));
      }
    } catch (error) {
      // The record could not be written. The unit has lost its memory, and must say so as soon as it can.
      if (!(error instanceof RefusedError)) throw error;
      this.cancelRetry = this.clock.after(LONGEST_RETRY_MS, () => {
        this.cancelRetry = undefined;
        this.signal();
      });
    }
  }

  stop(): void {
    this.cancelRetry?.();
  }
}
