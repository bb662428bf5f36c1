// One telnet connection to a DATANET-30, read and written as lines of text. However the call ends, the reason of the
// `ended` signal says why.

import { connect, isIPv6, type Socket } from 'node:net';
import { InstallationError, unlessAborted } from '@gecos/installation';
import { systemCause } from '@gecos/installation/node';
import { Notice, Prompt, TelnetClient } from '@gecos/protocol';

const TERMINAL_TYPE = 'GE-115';
/**
 * The limit on unread input. The DATANET-30 sends one block at a time and only on request, and no block comes to this
 * much text.
 */
const MAX_UNREAD_CHARACTERS = 1024 * 1024;
/** The DATANET-30 hangs up after 30 idle minutes, and a job or a pipe may take longer than that. */
const KEEP_ALIVE_MS = 5 * 60_000;
const HANG_UP_MS = 1000;
const SHOWN_CHARACTERS = 80;

/**
 * The notices that end a call. A station's answers are always well formed, so `stationInUse` is the only notice that is
 * followed by another prompt.
 */
const FATAL_NOTICES: ReadonlySet<string> = new Set(Object.values(Notice).filter((it) => it !== Notice.stationInUse));

export interface Address {
  host: string;
  port: number;
}

export class StationCall {
  /** Aborts when the call is over, or the command is interrupted. */
  readonly ended: AbortSignal;
  /** The name that error messages use for the other end. */
  readonly name: string;
  private readonly socket: Socket;
  private readonly failure = new AbortController();
  private readonly closed: Promise<void>;
  private readonly lines: string[] = [];
  private openLine = '';
  private unreadCharacters = 0;
  private wake: (() => void) | undefined;
  private keepAliveTimer: NodeJS.Timeout | undefined;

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
    socket.on('data', (bytes: Buffer) => this.receive(telnet.read(bytes)));
    socket.on('error', (error) => {
      // A host name with several addresses gives one error for each. Report the first.
      const cause = systemCause(error instanceof AggregateError ? error.errors[0] : error);
      if (!isConnected) this.fail(`cannot call ${this.name}: ${cause}`);
    });
    socket.on('close', () => this.fail(`the line to ${this.name} dropped: its process died, or the network failed`));
  }

  /** True if a line has arrived that has not been read yet. */
  get hasUnreadLines(): boolean {
    return this.lines.length > 0;
  }

  /** Returns the next prompt or non-blank line. Lines that arrived before the call ended can still be read. */
  async read(): Promise<string> {
    for (;;) {
      const line = this.lines.shift();
      if (line !== undefined) {
        this.unreadCharacters -= line.length;
        return line;
      }
      const arrival = new Promise<void>((resolve) => {
        this.wake = resolve;
      });
      await unlessAborted(arrival, this.ended);
    }
  }

  /** Resolves when the operating system has accepted the lines, so a slow DATANET-30 applies backpressure. */
  async sendLines(...lines: string[]): Promise<void> {
    const text = lines.map((line) => `${line}\r\n`).join('');
    await unlessAborted(new Promise((resolve) => this.socket.write(text, resolve)), this.ended);
    // Yield to the event loop, so that incoming data is read even when every write completes at once.
    await new Promise(setImmediate);
  }

  /** Starts sending blank lines periodically. The batch protocol ignores them wherever they appear. */
  keepAlive(): void {
    this.keepAliveTimer = setInterval(() => this.socket.write('\r\n'), KEEP_ALIVE_MS);
  }

  unexpected(line: string): InstallationError {
    const shown = line.slice(0, SHOWN_CHARACTERS);
    return new InstallationError(`${this.name} said '${shown}', which the batch protocol does not allow here`);
  }

  /**
   * Ends the call. It waits briefly for the DATANET-30 to hang up too, so that the line and the station ID are free for
   * the next call.
   */
  async hangUp(): Promise<void> {
    const timer = setTimeout(() => this.socket.destroy(), this.ended.aborted ? 0 : HANG_UP_MS);
    clearInterval(this.keepAliveTimer);
    this.socket.end();
    await this.closed;
    clearTimeout(timer);
  }

  private receive(text: string): void {
    const lines = (this.openLine + text).split(/[\r\n]/);
    this.openLine = lines.pop() ?? '';
    if (this.openLine === Prompt.station || this.openLine === Prompt.program) {
      lines.push(this.openLine);
      this.openLine = '';
    }
    for (const line of lines.filter(Boolean)) {
      if (FATAL_NOTICES.has(line)) this.fail(`${this.name} says: ${line}`);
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
