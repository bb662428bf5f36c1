// The line to one device on one folder, through any number of its lives. It keeps what the device has said, and the
// transcript that a failure shows. Every wait ends as soon as the device dies or sends something malformed.

import { setImmediate as nextTurn } from 'node:timers/promises';
import type { DeviceType } from '@gecos/devices';
import { decodeUtf8 } from '@gecos/media';
import {
  controlTopic,
  type DeviceStatus,
  decodeMessage,
  encodeMessage,
  MessageError,
  reportTopic,
  statusTopic,
  type Topic,
  type UnitReport,
} from '@gecos/protocol';
import type { DeviceRun, Launcher } from './launcher.ts';
import { heardText, shortened } from './message-text.ts';
import { CommandFailure, type RuleFailure } from './outcomes.ts';
import type { Patience } from './patience.ts';

/** No rule draws half of this from a device. */
const MAX_MESSAGES = 10_000;
/** A reply that takes longer than this is chased by a roll call, which tells a slow device from one that sends none. */
const CHASE_MS = 100;
/** The time allowed for a reply that comes after the answer to a later roll call, as it should not. */
const GRACE_MS = 200;

export type UnitMessage = DeviceStatus | UnitReport;
export type Present = Extract<UnitReport, { kind: 'present' }>;

export interface LinkOptions {
  type: DeviceType;
  units: readonly string[];
  launch: Launcher;
  patience: { start: Patience; reply: Patience };
  signal: AbortSignal;
}

export class Link {
  readonly options: LinkOptions;
  readonly folder: string;
  /** Every status and report, in order. */
  readonly heard: UnitMessage[] = [];
  readonly transcript: string[] = [];
  /** Called as each status or report arrives, before anything else is done with it. */
  onHeard: ((message: UnitMessage) => void) | undefined;
  /** Unlike `run`, this stays after a kill. */
  private lastRun: DeviceRun | undefined;
  private run: DeviceRun | undefined;
  private killed: Promise<void> | undefined;
  private trouble: RuleFailure | undefined;
  private readonly receivers = new Map<string, (payload: Uint8Array) => void>();
  private readonly shownSpecials = new Set<string>();
  private messages = 0;
  private wake = (): void => {};

  constructor(options: LinkOptions, folder: string) {
    this.options = options;
    this.folder = folder;
    this.listen(statusTopic, (it) => this.hear(it));
    this.listen(reportTopic, (it) => this.hear(it));
  }

  get lastLines(): readonly string[] {
    return this.lastRun?.lastLines ?? [];
  }

  /** With `maxFileBytes`, a write past that size in any file fails. */
  async start(maxFileBytes?: number): Promise<void> {
    await this.killed;
    this.options.signal.throwIfAborted();
    if (this.lastRun) this.note('(it is started again)');
    this.trouble = undefined;
    this.shownSpecials.clear();
    let isReady = false;
    let run: DeviceRun | undefined;
    const isCurrent = (): boolean => run === undefined || run === this.run;
    run = await this.options.launch(
      this.folder,
      {
        onReady: () => {
          isReady = true;
          this.wake();
        },
        onMessage: (subject, payload) => isCurrent() && this.receive(subject, payload),
        onEnd: (cause) => isCurrent() && this.fail(new CommandFailure('it to go on running', cause)),
      },
      maxFileBytes,
    );
    this.run = this.lastRun = run;
    await this.within(
      this.options.patience.start,
      () => isReady || undefined,
      () => `subscribe to ${run.unheard[0]}`,
    );
  }

  /** Nothing that the device sends from now on is heard. */
  kill(): Promise<void> {
    const { run } = this;
    if (run) {
      this.run = undefined;
      this.killed = run.kill();
      this.note('(the device is killed)');
    }
    return this.killed ?? Promise.resolve();
  }

  async pause(): Promise<void> {
    await this.run?.pause();
  }

  resume(): void {
    this.run?.resume();
  }

  note(line: string): void {
    this.transcript.push(line);
  }

  /** Without `text`, the message is left out of the transcript. */
  send(subject: string, message: object | Uint8Array, text?: string): void {
    const [scope, unit] = subject.split('.');
    if (text !== undefined) this.note(`> ${scope === 'unit' ? this.unitPrefix(unit) : ''}${text}`);
    this.run?.send(subject, message instanceof Uint8Array ? message : encodeMessage(message));
  }

  /** Replaces any earlier listener of the topic. A message that does not fit its schema fails the rule. */
  listen<Message>({ subject, schema }: Topic<Message>, receive: (message: Message) => void): void {
    this.receivers.set(subject, (payload) => {
      try {
        receive(decodeMessage(payload, schema));
      } catch (error) {
        if (!(error instanceof MessageError)) throw error;
        const text = shortened(decodeUtf8(payload.subarray(0, 1000)), 300);
        this.note(`< ${text}`);
        this.fail(
          new CommandFailure('messages that fit their schemas', `sent a malformed ${subject} (${error.message})`),
        );
      }
    });
  }

  /**
   * A unit takes its messages in order, so when it has answered this it has said all that it will about earlier ones.
   * A fence through 0 would do too, but its commit would hide one that the device had left out.
   */
  rollCall(unit: string): Promise<Present> {
    const from = this.heard.length;
    this.send(controlTopic(unit).subject, { kind: 'roll-call' });
    return this.within(
      this.options.patience.reply,
      () => this.heard.slice(from).find((it): it is Present => it.kind === 'present' && it.unit === unit),
      () => `answer a roll call of ${unit}`,
    );
  }

  /** Waits for a reply to what has just been sent. Returns undefined if the unit is alive and sends none. */
  async reply<Found>(unit: string, find: () => Found | undefined): Promise<Found | undefined> {
    const found = await this.until(find, CHASE_MS);
    if (found !== undefined) return found;
    await this.rollCall(unit);
    return this.until(find, GRACE_MS);
  }

  /** Returns what `find` returns as soon as that is defined, or undefined after `ms`. */
  async until<Found>(find: () => Found | undefined, ms: number): Promise<Found | undefined> {
    const { signal } = this.options;
    let isLate = false;
    // The extra turn lets in what has arrived while this process was itself kept waiting for a processor.
    const timer = setTimeout(async () => {
      await nextTurn();
      isLate = true;
      this.wake();
    }, ms);
    const onAbort = (): void => this.wake();
    signal.addEventListener('abort', onAbort);
    try {
      for (;;) {
        signal.throwIfAborted();
        if (this.trouble) throw this.trouble;
        const found = find();
        if (found !== undefined || isLate) return found;
        await new Promise<void>((resolve) => {
          this.wake = resolve;
        });
      }
    } finally {
      clearTimeout(timer);
      signal.removeEventListener('abort', onAbort);
    }
  }

  private async within<Found>(patience: Patience, find: () => Found | undefined, deed: () => string): Promise<Found> {
    const { ms } = patience;
    const startMs = performance.now();
    const found = await this.until(find, ms);
    if (found !== undefined) {
      patience.noteWait(performance.now() - startMs);
      return found;
    }
    patience.noteTimeout();
    throw new CommandFailure(`it to ${deed()}`, `did not ${deed()} within ${Number((ms / 1000).toFixed(1))} s`);
  }

  private receive(subject: string, payload: Uint8Array): void {
    if (++this.messages > MAX_MESSAGES)
      this.fail(new CommandFailure('a few messages', `flooded the bus: over ${MAX_MESSAGES} messages in one rule`));
    else this.receivers.get(subject)?.(payload);
    this.wake();
  }

  private hear(message: UnitMessage): void {
    this.heard.push(message);
    const line = `< ${this.unitPrefix(message.unit)}${heardText(this.options.type, message)}`;
    const isRoutine = message.kind === 'present' || message.kind === 'started' || this.shownSpecials.has(line);
    if (!isRoutine) this.note(line);
    if (message.kind === 'special') this.shownSpecials.add(line);
    this.onHeard?.(message);
  }

  private unitPrefix(unit: string): string {
    return unit === this.options.units[0] ? '' : `${unit} `;
  }

  private fail(failure: RuleFailure): void {
    this.trouble ??= failure;
    this.wake();
  }
}
