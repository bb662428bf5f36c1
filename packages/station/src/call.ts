// One call to a DATANET-30, as lines of text each way. However it ends, `ended` has the reason in words.

import { connect, isIPv6, type Socket } from 'node:net';
import { InstallationError, unlessAborted } from '@gecos/installation';
import { systemCause } from '@gecos/installation/node';
import { Notice, Prompt, TelnetClient } from '@gecos/protocol';

const TERMINAL_TYPE = 'GE-115';
/** The unit says one block at a time, and only when asked. No block makes this much text. */
const MAX_UNREAD_CHARACTERS = 1024 * 1024;
/** The unit hangs up after 30 quiet minutes, and a job or a pipe may take longer. */
const KEEP_ALIVE_MS = 5 * 60_000;
const HANG_UP_MS = 1000;
const SHOWN_CHARACTERS = 80;

/** A station's answers are well formed, so the only notice after which it is asked again is `stationInUse`. */
const LAST_WORDS: ReadonlySet<string> = new Set(Object.values(Notice).filter((it) => it !== Notice.stationInUse));

export interface Address {
  host: string;
  port: number;
}

export class StationCall {
  /** Aborts when the call is over, or the command is interrupted. */
  readonly ended: AbortSignal;
  /** For messages. */
  readonly name: string;
  private readonly socket: Socket;
  private readonly failure = new AbortController();
  private readonly closed: Promise<void>;
  private readonly lines: string[] = [];
  private openLine = '';
  private unreadCharacters = 0;
  private wake: (() => void) | undefined;
  private keeper: NodeJS.Timeout | undefined;

  constructor({ host, port }: Address, interrupt: AbortSignal) {
    this.name = `the DATANET-30 at ${isIPv6(host) ? `[${host}]` : host}:${port}`;
    this.ended = AbortSignal.any([interrupt, this.failure.signal]);
    const socket = connect({ host, port, noDelay: true });
    const telnet = new TelnetClient(TERMINAL_TYPE, (bytes) => socket.write(bytes));
    let isConnected = false;
    this.socket = socket;
    this.closed = new Promise((resolve) => socket.once('close', () => resolve()));
    socket.on('connect', () => {
      isConnected = true;
    });
    socket.on('data', (bytes: Buffer) => this.hear(telnet.read(bytes)));
    socket.on('error', (error) => {
      // A name with several addresses fails once for each.
      const cause = systemCause(error instanceof AggregateError ? error.errors[0] : error);
      if (!isConnected) this.fail(`cannot call ${this.name}: ${cause}`);
    });
    socket.on('close', () => this.fail(`the line to ${this.name} dropped: its process died, or the network failed`));
  }

  /** The unit has said something that is yet to be read. */
  get hasNews(): boolean {
    return this.lines.length > 0;
  }

  /** The next prompt, or line that is not blank. What came before the end of the call can still be read. */
  async read(): Promise<string> {
    for (;;) {
      const line = this.lines.shift();
      if (line !== undefined) {
        this.unreadCharacters -= line.length;
        return line;
      }
      const heard = new Promise<void>((resolve) => {
        this.wake = resolve;
      });
      await unlessAborted(heard, this.ended);
    }
  }

  /** Resolves when the system has taken the lines, so a unit that is behind holds the sender up. */
  async say(...lines: string[]): Promise<void> {
    const text = lines.map((line) => `${line}\r\n`).join('');
    await unlessAborted(new Promise((resolve) => this.socket.write(text, resolve)), this.ended);
    // A write that the system takes at once gives the event loop no turn in which to hear the other end.
    await new Promise(setImmediate);
  }

  /** The batch protocol passes over a blank line wherever it comes. */
  keepAlive(): void {
    this.keeper = setInterval(() => this.socket.write('\r\n'), KEEP_ALIVE_MS);
  }

  unexpected(line: string): InstallationError {
    const shown = line.slice(0, SHOWN_CHARACTERS);
    return new InstallationError(`${this.name} said '${shown}', which the batch protocol does not allow here`);
  }

  /** Waits briefly for the unit to hang up too, so that the line and the station ID are free for the next call. */
  async hangUp(): Promise<void> {
    const timer = setTimeout(() => this.socket.destroy(), this.ended.aborted ? 0 : HANG_UP_MS);
    clearInterval(this.keeper);
    this.socket.end();
    await this.closed;
    clearTimeout(timer);
  }

  private hear(text: string): void {
    const lines = (this.openLine + text).split(/[\r\n]/);
    this.openLine = lines.pop() ?? '';
    if (this.openLine === Prompt.station || this.openLine === Prompt.program) {
      lines.push(this.openLine);
      this.openLine = '';
    }
    for (const line of lines.filter(Boolean)) {
      if (LAST_WORDS.has(line)) this.fail(`${this.name} says: ${line}`);
      if (this.failure.signal.aborted) return;
      this.lines.push(line);
      this.unreadCharacters += line.length;
      this.wake?.();
    }
    if (this.unreadCharacters + this.openLine.length > MAX_UNREAD_CHARACTERS) {
      this.fail(`${this.name} says more than the batch protocol allows; check the port`);
    }
  }

  private fail(cause: string): void {
    this.failure.abort(new InstallationError(cause));
    this.socket.destroy();
  }
}
