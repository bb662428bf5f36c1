// A device service that a user gives as a shell command. It reaches the bus through a relay, which passes it the
// messages for its own units.

import { resolve } from 'node:path';
import type { Cancel } from '@gecos/bus';
import type { NatsBus } from '@gecos/bus/nats';
import { natsEnvironment } from '@gecos/installation/node';
import { commandTopic, controlTopic } from '@gecos/protocol';
import { CommandProcess } from './command-process.ts';
import { Relay } from './relay.ts';

/** A device that publishes this many messages within a second, and is sent none meanwhile, is flooding the bus. */
const FLOOD_MESSAGES = 500;
const FLOOD_MS = 1000;

/** Seen from the device. */
export type Direction = 'in' | 'out';

export interface CommandDeviceOptions {
  command: string;
  /** The site's name. */
  site: string;
  units: readonly string[];
  /** What it hears besides the messages for its units. */
  subjects?: readonly string[];
  bus: Pick<NatsBus, 'subscribeBytes' | 'publishBytes'>;
}

export interface DeviceEvents {
  /** Called once, when the device has subscribed to the control and the commands of all its units. */
  onReady?(): void;
  /** Called when the device is killed for breaking the NATS protocol or flooding the bus. `cause` follows "it". */
  onMisuse?(cause: string): void;
  onLine?(line: string): void;
}

export class CommandDevice {
  /** Decides whether a message passes. It is called as the message reaches the relay. The subject lacks `gecos.SITE.`. */
  passes: (direction: Direction, subject: string, payload: Uint8Array) => boolean = () => true;
  private readonly options: CommandDeviceOptions;
  private readonly prefix: string;
  private relay!: Relay;
  private cancels: Cancel[] = [];
  private run: { process: CommandProcess; events: DeviceEvents; isReady: boolean } | undefined;
  private burst = { startMs: 0, messages: 0 };

  /** Opens the relay. The command is not started yet. */
  static async open(options: CommandDeviceOptions): Promise<CommandDevice> {
    const device = new CommandDevice(options);
    device.relay = await Relay.open({
      onSubscribe: () => device.checkReady(),
      onPublish: (subject, payload) => device.publish(subject, payload),
      onViolation: (cause) => device.killFor(cause),
    });
    device.cancels = [...options.units.map((unit) => `unit.${unit}.*`), ...(options.subjects ?? [])].map((wanted) =>
      options.bus.subscribeBytes(wanted, (subject, payload) => device.deliver(subject, payload)),
    );
    return device;
  }

  private constructor(options: CommandDeviceOptions) {
    this.options = options;
    this.prefix = `gecos.${options.site}.`;
  }

  /** The subjects that the device has yet to subscribe to, before it is ready. */
  get unheard(): string[] {
    return this.options.units
      .flatMap((unit) => [controlTopic(unit), commandTopic(unit)])
      .map(({ subject }) => this.prefix + subject)
      .filter((subject) => !this.relay.hasSubscriber(subject));
  }

  /** Starts the command, with its media in `out`. Its last run must have ended. */
  start(out: string, events: DeviceEvents = {}): CommandProcess {
    const { command, site, units } = this.options;
    this.relay.hangUp();
    const env = {
      ...natsEnvironment(this.relay.address),
      GECOS_SITE: site,
      GECOS_UNITS: units.join(','),
      GECOS_OUT: resolve(out),
    };
    const process = new CommandProcess(command, env, events.onLine);
    this.run = { process, events, isReady: false };
    return process;
  }

  /** Kills the command, and closes the relay. */
  async close(): Promise<void> {
    for (const cancel of this.cancels) cancel();
    this.relay.close();
    await this.run?.process.kill();
  }

  private checkReady(): void {
    const { run } = this;
    if (!run || run.isReady || this.unheard.length > 0) return;
    run.isReady = true;
    run.events.onReady?.();
  }

  private deliver(subject: string, payload: Uint8Array): void {
    this.burst.messages = 0;
    if (this.passes('in', subject, payload)) this.relay.deliver(this.prefix + subject, payload);
  }

  /** A message for another site is dropped, since the server may be shared. */
  private publish(whole: string, payload: Uint8Array): void {
    const nowMs = performance.now();
    if (nowMs - this.burst.startMs > FLOOD_MS) this.burst = { startMs: nowMs, messages: 0 };
    if (++this.burst.messages > FLOOD_MESSAGES)
      return void this.killFor(`flooded the bus: over ${FLOOD_MESSAGES} messages in a second, in answer to nothing`);
    const subject = whole.slice(this.prefix.length);
    if (whole.startsWith(this.prefix) && this.passes('out', subject, payload))
      this.options.bus.publishBytes(subject, payload);
  }

  private killFor(cause: string): void {
    this.relay.hangUp();
    this.burst.messages = 0;
    this.run?.events.onMisuse?.(cause);
    void this.run?.process.kill();
  }
}
