// Repeats a unit's special interrupts until the processor acknowledges them.

import { type Cancel, repeat, type ServiceContext } from '@gecos/bus';
import { statusTopic } from '@gecos/protocol';
import type { Ledger } from './ledger.ts';

export class Announcer {
  private readonly context: ServiceContext;
  private readonly unit: { readonly name: string; readonly ledger: Ledger };
  private repeating: { through: number; cancel: Cancel } | undefined;

  /** The unit's ledger is looked up at each use, since a boot or a roll-back replaces it. */
  constructor(context: ServiceContext, unit: Announcer['unit']) {
    this.context = context;
    this.unit = unit;
  }

  /** Sends the pending specials at once, if one of them is new. */
  announce(): void {
    const { specialsRaised, specialsPending } = this.unit.ledger;
    if (specialsPending.length === 0 || this.repeating?.through === specialsRaised) return;
    this.stop();
    this.repeating = { through: specialsRaised, cancel: repeat(this.context.clock, () => this.send()) };
  }

  /** This needs no commit of its own: after a kill, the specials are merely announced and acknowledged again. */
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
