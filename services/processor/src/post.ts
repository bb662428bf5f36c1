// The processor's messages to and from the units. Faults of the bus strike here, or further on by a mark in the connect.

import type { ServiceContext } from '@gecos/bus';
import { type Director, Lane } from '@gecos/faults';
import { type Connect, type Control, connectTopic, controlTopic } from '@gecos/protocol';

export class Post {
  /** Units that missed the roll call. One might hold this epoch from another boot, and take all it is sent for repeats. */
  readonly unheard = new Set<string>();
  private readonly context: ServiceContext;
  private readonly director: Director;
  private readonly outgoing: Lane;
  private readonly incoming: Lane;

  constructor(context: ServiceContext, director: Director) {
    this.context = context;
    this.director = director;
    this.outgoing = new Lane(context.clock);
    this.incoming = new Lane(context.clock);
  }

  /** Each sending meets one mishap at most, on its way to the unit and back to the IOC. */
  connect(connect: Connect): void {
    const { director } = this;
    const { unit, faults } = connect;
    if (this.unheard.has(unit)) return;
    const mishap = director.mishapOn('connect', unit, true);
    const goesOn = !mishap && !faults;
    const command = goesOn ? director.mishapOn('command', unit, true) : undefined;
    const status = goesOn && !command ? director.mishapOn('status', unit, true) : undefined;
    const message = command || status ? { ...connect, faults: { command, status } } : connect;
    this.outgoing.pass(mishap, () => this.context.bus.publish(connectTopic, message));
  }

  control(unit: string, control: Control): void {
    if (this.unheard.has(unit)) return void this.context.bus.publish(controlTopic(unit), { kind: 'roll-call' });
    const mishap = this.director.mishapOn('control', unit, false);
    this.outgoing.pass(mishap, () => this.context.bus.publish(controlTopic(unit), control));
  }

  /** `isAwaited` if it is the end of the unit's outstanding connect. */
  receive(hop: 'interrupt' | 'report', unit: string, isAwaited: boolean, take: () => void): void {
    this.incoming.pass(this.director.mishapOn(hop, unit, isAwaited), take);
  }

  stop(): void {
    this.outgoing.stop();
    this.incoming.stop();
  }
}
