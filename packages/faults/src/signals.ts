// Kills and pauses. The processor orders them, and whoever started the processes makes them, once each.

import type { Bus, Cancel } from '@gecos/bus';
import { type SignalOrder, signalOverTopic, signalTopic } from '@gecos/protocol';

/** A process, real or simulated. Each call ends with `over`, once it runs again. */
export interface Signallable {
  kill(downMs: number, over: () => void, seed: number): void;
  pause(ms: number, over: () => void): void;
}

export function obeySignals(bus: Bus, processNamed: (name: string) => Signallable | undefined): Cancel {
  // A target is given no new order until its last is over.
  const last = new Map<string, { order: SignalOrder; isOver: boolean }>();
  return bus.subscribe(signalTopic, (order) => {
    const { epoch, number, target, kind, ms, seed } = order;
    const victim = processNamed(target);
    if (!victim) return;
    const tell = (): void => bus.publish(signalOverTopic, { epoch, number, target });
    const known = last.get(target);
    if (known && (!known.isOver || (epoch === known.order.epoch && number <= known.order.number))) {
      if (known.isOver) tell();
      return;
    }
    const taken = { order, isOver: false };
    last.set(target, taken);
    const over = (): void => {
      taken.isOver = true;
      tell();
    };
    victim[kind](ms, over, seed);
  });
}
