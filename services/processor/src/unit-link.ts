import type { Bus } from '@gecos/bus';
import { type Connect, type ControlMessage, connectTopic, controlTopic } from '@gecos/protocol';

/** Publishes the processor's messages for one unit. */
export class UnitLink {
  /**
   * Until the unit has answered a roll call, it is sent nothing else. It might remember this epoch from another boot, and
   * would then treat every new message as a duplicate.
   */
  hasAnsweredRollCall: boolean;
  private readonly bus: Bus;
  private readonly unit: string;

  constructor(bus: Bus, unit: string, hasAnsweredRollCall: boolean) {
    this.bus = bus;
    this.unit = unit;
    this.hasAnsweredRollCall = hasAnsweredRollCall;
  }

  sendConnect(connect: Connect): void {
    if (this.hasAnsweredRollCall) this.bus.publish(connectTopic, connect);
  }

  sendControl(control: ControlMessage): void {
    this.bus.publish(controlTopic(this.unit), this.hasAnsweredRollCall ? control : { kind: 'roll-call' });
  }
}
