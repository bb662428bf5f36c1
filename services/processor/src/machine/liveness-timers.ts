import type { Cancel, Clock } from '@gecos/bus';

interface Timer {
  ms: number;
  run(): void;
  cancel?: Cancel;
}

/** The executive's timers in liveness time. Each has a number, and its end reaches the machine as an input. */
export class LivenessTimers {
  private readonly clock: Clock;
  private readonly onDue: (number: number) => void;
  private readonly timers = new Map<number, Timer>();
  private numbered = 0;
  private isRunning = false;

  constructor(clock: Clock, onDue: (number: number) => void) {
    this.clock = clock;
    this.onDue = onDue;
  }

  after(ms: number, run: () => void): Cancel {
    const number = ++this.numbered;
    const timer: Timer = { ms, run };
    this.timers.set(number, timer);
    if (this.isRunning) this.set(number, timer);
    return () => {
      timer.cancel?.();
      this.timers.delete(number);
    };
  }

  fire(number: number): void {
    const timer = this.timers.get(number);
    this.timers.delete(number);
    timer?.run();
  }

  /** No timer runs during a replay. Those that it leaves start from their beginning. */
  start(): void {
    this.isRunning = true;
    for (const [number, timer] of this.timers) this.set(number, timer);
  }

  stop(): void {
    this.isRunning = false;
    for (const { cancel } of this.timers.values()) cancel?.();
  }

  private set(number: number, timer: Timer): void {
    timer.cancel = this.clock.after(timer.ms, () => this.onDue(number));
  }
}
