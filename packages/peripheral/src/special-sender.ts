// Repeats a unit's special interrupts until the processor acknowledges them.

import { type Cancel, repeat, type ServiceContext } from '@gecos/bus';
import { statusTopic } from '@gecos/protocol';
import type { Ledger } from './ledger.ts';

export class SpecialSender {
  private readonly context: ServiceContext;
  private readonly unit: { readonly name: string; readonly ledger: Ledger };
  private repeating: { through: number; cancel: Cancel } | undefined;

  /** `unit.ledger` is read at each use, since a boot or a rollback replaces that object. */
  constructor(context: ServiceContext, unit: SpecialSender['unit']) {
    this.context = context;
    this.unit = unit;
  }

  /** Sends the pending special interrupts at once and starts repeating them, if any of them has not been sent yet. */
  sendNew(): void {
    const { specialsRaised, specialsPending } = this.unit.ledger;
    if (specialsPending.length === 0 || this.repeating?.through === specialsRaised) return;
    this.stop();
    this.repeating = { through: specialsRaised, cancel: repeat(this.context.clock, () => this.send()) };
  }

  /**
   * Drops the special interrupts numbered up to `through`. This needs no commit: after a kill, they are just sent and
   * acknowledged again.
   */
  acknowledge(through: number): void {
    const { specialsRaised, specialsPending } = this.unit.ledger;
    specialsPending.splice(0, specialsPending.length - (specialsRaised - through));
    if (specialsPending.length === 0) this.stop();
  }

  stop(): void {
    this.repeating?.cancel();
    this.repeating = undefined;
  }

  private send(): void {
    const { epoch, specialsRaised, specialsPending } = this.unit.ledger;
    const first = specialsRaised - specialsPending.length + 1;
    for (const [index, at] of specialsPending.entries()) {
      this.context.bus.publish(statusTopic, {
        kind: 'special',
        unit: this.unit.name,
        epoch,
        number: first + index,
        at,
      });
    }
  }
}
