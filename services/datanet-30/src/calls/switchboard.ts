// What the units of a service share: the way in for callers, and the station IDs.

import type { Cancel, Clock } from '@gecos/bus';
import type { UnitAccess } from '@gecos/peripheral';
import { Notice } from '@gecos/protocol';
import type { Datanet } from '../channel/datanet.ts';
import { Signaller } from '../channel/signaller.ts';
import type { Call, Wire } from './wire.ts';

const NO_CALL: Call = { receive() {}, drained() {}, closed() {} };

export class Switchboard {
  readonly clock: Clock;
  /** The station IDs of the present callers. */
  readonly stations = new Set<number>();
  /** Station IDs whose disconnect the GE-635 has yet to take. */
  readonly departing = new Set<number>();
  private readonly units = new Map<UnitAccess<Datanet>, Signaller>();
  private isStirred = false;

  constructor(clock: Clock) {
    this.clock = clock;
  }

  attach(unit: UnitAccess<Datanet>): Cancel {
    const signaller = new Signaller(unit, this.clock);
    this.units.set(unit, signaller);
    // After a restart there is news for the GE-635 before anything else has happened.
    this.stir();
    return () => {
      signaller.stop();
      this.units.delete(unit);
    };
  }

  /** Some message may have become free to go. The units look once whatever is now running has ended. */
  stir(): void {
    if (this.isStirred) return;
    this.isStirred = true;
    this.clock.soon(() => {
      this.isStirred = false;
      for (const signaller of this.units.values()) signaller.signal();
    });
  }

  /** The GE-635 has a buffer again, which any unit's line may have been waiting for. */
  hurry(): void {
    for (const datanet of this.working()) datanet.outbox.hurry();
  }

  answer(wire: Wire): Call {
    const working = this.working();
    const open = working.filter((datanet) => datanet.acceptsCalls);
    for (const { lines } of open) {
      const call = lines.answer(wire);
      if (call) return call;
    }
    const notice = open.length > 0 ? Notice.busy : working.length > 0 ? Notice.notAccepting : Notice.notUp;
    wire.write(Buffer.from(`${notice}\r\n`, 'latin1'));
    wire.end();
    return NO_CALL;
  }

  private working(): Datanet[] {
    return [...this.units.keys()].flatMap((unit) => unit.lookIfPossible((datanet) => datanet) ?? []);
  }
}
