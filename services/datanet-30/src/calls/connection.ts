// One caller's connection: its telnet parser, flow control in both directions, and the timers that can end the call.

import type { Cancel, Clock } from '@gecos/bus';
import { ASK_TERMINAL_TYPE, NO_OPERATION, Notice, TelnetServer } from '@gecos/protocol';
import { asciiBytes } from '../characters.ts';
import { FULL_WIRE_BYTES, FULL_WIRE_MS, IDLE_MS, PROBE_MS } from '../limits.ts';
import type { CallEvents, Wire } from './wire.ts';

export interface ConnectionListener {
  data(bytes: Uint8Array): void;
  interrupt(): void;
  drained(): void;
  /** The call is over, whichever side ended it. */
  ended(): void;
}

export class CallerConnection {
  readonly call: CallEvents;
  /** The terminal type that the caller's telnet client announced, in capitals. */
  announced: string | undefined;
  private readonly wire: Wire;
  private readonly clock: Clock;
  private readonly listener: ConnectionListener;
  private isOver = false;
  private lastTrafficMs = 0;
  private full: { bytes: number; cancel: Cancel } | undefined;
  private cancelDeadline: Cancel | undefined;
  private cancelProbe: Cancel | undefined;

  constructor(wire: Wire, clock: Clock, listener: ConnectionListener) {
    this.wire = wire;
    this.clock = clock;
    this.listener = listener;
    const telnet = new TelnetServer({
      data: (bytes) => this.noteTraffic() && listener.data(bytes),
      interrupt: () => this.noteTraffic() && listener.interrupt(),
      terminal: (name) => {
        this.announced = name.toUpperCase();
      },
      reply: (bytes) => this.write(bytes),
    });
    this.call = {
      receive: (bytes) => {
        if (!this.isOver) telnet.read(bytes);
      },
      drained: () => this.drained(),
      closed: () => this.finish(),
    };
  }

  get isFull(): boolean {
    return this.full !== undefined;
  }

  askTerminalType(): void {
    this.write(ASK_TERMINAL_TYPE);
  }

  /** Sends ASCII. It needs no escaping, since telnet's IAC byte is not ASCII. */
  send(text: Uint8Array | string): void {
    this.lastTrafficMs = this.clock.now();
    if (text.length > 0) this.write(typeof text === 'string' ? asciiBytes(text) : text);
  }

  hangUp(notice?: string): void {
    if (this.isOver) return;
    this.finish();
    if (notice !== undefined) this.wire.write(asciiBytes(`\r\n${notice}\r\n`));
    this.wire.end();
  }

  expectAnswerWithin(ms: number): void {
    this.setDeadline(ms, () => this.hangUp(Notice.noAnswer));
  }

  /**
   * Hangs up after IDLE_MS without traffic. Traffic only records the time, so a busy line does not keep resetting a
   * timer.
   */
  dropWhenIdle(): void {
    const leftMs = this.lastTrafficMs + IDLE_MS - this.clock.now();
    if (leftMs > 0) this.setDeadline(leftMs, () => this.dropWhenIdle());
    else this.hangUp(Notice.idle);
  }

  setPaused(isPaused: boolean): void {
    if (this.isOver || isPaused === (this.cancelProbe !== undefined)) return;
    if (isPaused) {
      this.probeLater();
      this.wire.pause();
    } else {
      this.cancelProbe?.();
      this.cancelProbe = undefined;
      this.wire.resume();
    }
  }

  /** Schedules a telnet no-op. While a socket is paused, only a write shows that its peer has gone. */
  private probeLater(): void {
    this.cancelProbe = this.clock.after(PROBE_MS, () => {
      this.probeLater();
      if (!this.full) this.write(NO_OPERATION);
    });
  }

  private setDeadline(ms: number, run: () => void): void {
    this.cancelDeadline?.();
    if (!this.isOver) this.cancelDeadline = this.clock.after(ms, run);
  }

  /** Records the time of incoming traffic. Returns false if the call is over. */
  private noteTraffic(): boolean {
    this.lastTrafficMs = this.clock.now();
    return !this.isOver;
  }

  private write(bytes: Uint8Array): void {
    if (this.isOver) return;
    const hasRoom = this.wire.write(bytes);
    if (this.isOver || (hasRoom && !this.full)) return;
    this.full ??= { bytes: 0, cancel: this.clock.after(FULL_WIRE_MS, () => this.hangUp()) };
    this.full.bytes += bytes.length;
    if (this.full.bytes > FULL_WIRE_BYTES) this.hangUp();
  }

  private drained(): void {
    if (!this.full) return;
    this.full.cancel();
    this.full = undefined;
    this.listener.drained();
  }

  private finish(): void {
    if (this.isOver) return;
    this.isOver = true;
    this.full?.cancel();
    this.full = undefined;
    this.cancelDeadline?.();
    this.cancelProbe?.();
    this.listener.ended();
  }
}
