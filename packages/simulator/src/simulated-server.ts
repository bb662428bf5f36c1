import { type Bus, type Cancel, type Clock, LocalBus } from '@gecos/bus';
import type { Signallable } from '@gecos/faults';
import type { Topic } from '@gecos/protocol';
import { RESTART_MS } from './simulated-process.ts';

/** The bus of an embedded installation, which can be killed and paused as nats-server could be. */
export class SimulatedServer implements Bus, Signallable {
  private readonly clock: Clock;
  private readonly bus: LocalBus;
  /** Present while it is away. A dead server keeps nothing. */
  private absence: { backlog: (() => void)[] | undefined; cancel: Cancel } | undefined;

  constructor(clock: Clock) {
    this.clock = clock;
    this.bus = new LocalBus(clock);
  }

  publish<Message>(topic: Topic<Message>, message: Message): void {
    if (!this.absence) this.bus.publish(topic, message);
    else this.absence.backlog?.push(() => this.bus.publish(topic, message));
  }

  subscribe<Message>(topic: Topic<Message>, receive: (message: Message) => void): Cancel {
    return this.bus.subscribe(topic, receive);
  }

  kill(downMs: number, over: () => void): void {
    this.leave(downMs + RESTART_MS, undefined, over);
  }

  pause(ms: number, over: () => void): void {
    this.leave(ms, [], over);
  }

  stop(): void {
    this.absence?.cancel();
  }

  private leave(ms: number, backlog: (() => void)[] | undefined, over: () => void): void {
    const cancel = this.clock.after(ms, () => {
      this.absence = undefined;
      for (const publish of backlog ?? []) publish();
      over();
    });
    this.absence = { backlog, cancel };
  }
}
