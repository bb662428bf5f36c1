// Standard output carries the paper. The console, messages and the progress line go to standard error.

import type { Progress, RunOutput } from '@gecos/client';
import { systemCause } from '@gecos/installation/node';
import { printable } from '@gecos/media';
import type { PromptLine, Screen } from './prompt-line.ts';

/** A short run shows no progress line. */
const FIRST_PROGRESS_MS = 1000;
const PROGRESS_GAP_MS = 200;
const ERASE_LINE = '\r\x1b[K';

/** What the operator types goes on the same line as these. */
const AWAITS_ANSWER = /[>?:]$/;

export interface Streams {
  stdout: Screen;
  stderr: Screen;
}

export class UserTerminal implements RunOutput {
  /** With `json`, standard output is kept for that. With `consoleIsResult`, the console goes there. */
  mode: { quiet?: boolean; json?: boolean; consoleIsResult?: boolean } = {};
  /** While a person is typing, all that is for the screen goes above the line. */
  prompt: PromptLine | undefined;
  isOutputOpen = true;
  /** Why the result was not written. A reader that has closed its pipe has had all it wants, which is no failure. */
  outputFailure: string | undefined;
  private readonly streams: Streams;
  private readonly now: () => number;
  private isConsoleLineOpen = false;
  private progressDueMs: number;
  private showsProgress = false;

  constructor(streams: Streams, now: () => number = () => performance.now()) {
    this.streams = streams;
    this.now = now;
    this.progressDueMs = this.now() + FIRST_PROGRESS_MS;
    // Each write hears of its own failure.
    for (const stream of [streams.stdout, streams.stderr]) stream.on('error', () => {});
  }

  /** JSON that is asked for is printed however quiet the command is. */
  get wantsResult(): boolean {
    return this.mode.json || !this.mode.quiet;
  }

  get wantsPaper(): boolean {
    return this.isOutputOpen && !this.mode.quiet && !this.mode.json;
  }

  get wantsProgress(): boolean {
    return !this.mode.quiet && this.streams.stderr.isTTY === true && process.env.TERM !== 'dumb';
  }

  get consoleScreen(): Screen {
    return this.mode.consoleIsResult ? this.streams.stdout : this.streams.stderr;
  }

  paper(text: string): Promise<void> {
    return this.result(text);
  }

  /** Resolves when the system has taken the text, or refused it. */
  result(text: string): Promise<void> {
    this.settle();
    return this.write(this.streams.stdout, text);
  }

  /** A typewriter returns its carriage before a message, not after. Here a message ends its line, and none is blank. */
  console(text: string): void {
    const tidy = text.replace(/\n+/g, '\n').replace(/^\n/, this.isConsoleLineOpen ? '\n' : '');
    if (this.mode.quiet || !tidy) return;
    this.isConsoleLineOpen = !tidy.endsWith('\n');
    this.eraseProgress();
    void this.write(this.consoleScreen, tidy.split('\n').map(printable).join('\n'));
    if (!AWAITS_ANSWER.test(tidy)) this.endConsoleLine();
  }

  error(message: string): void {
    this.line(message);
  }

  notice(message: string): void {
    if (!this.mode.quiet) this.line(`gecos: ${message}`);
  }

  /** For a person, and never for a file or a pipe. */
  show(lines: readonly string[]): void {
    if (this.streams.stderr.isTTY && !this.mode.quiet && !this.mode.json) for (const line of lines) this.line(line);
  }

  progress(progress: Progress): void {
    const { stderr } = this.streams;
    if (!this.wantsProgress || this.now() < this.progressDueMs) return;
    this.progressDueMs = this.now() + PROGRESS_GAP_MS;
    this.endConsoleLine();
    this.showsProgress = true;
    // A line that wraps cannot be erased.
    stderr.write(ERASE_LINE + progressLine(progress).slice(0, (stderr.columns || 80) - 1));
  }

  /** Ends the console's last line and takes the progress line away. */
  settle(): void {
    this.endConsoleLine();
    this.eraseProgress();
  }

  /** Resolves when the system has taken every message. */
  flush(): Promise<unknown> {
    return Promise.all([this.consoleScreen, this.streams.stderr].map((stream) => this.write(stream, '')));
  }

  private write(stream: Screen, text: string): Promise<void> {
    if (this.prompt && stream.isTTY) return Promise.resolve(this.prompt.show(text));
    return new Promise((resolve) => {
      stream.write(text, (error) => {
        if (error && stream === this.streams.stdout && this.isOutputOpen) {
          this.isOutputOpen = false;
          const isLoss = (error as NodeJS.ErrnoException).code !== 'EPIPE';
          if (isLoss) this.outputFailure = `standard output: ${systemCause(error)}`;
        }
        resolve();
      });
    });
  }

  private line(text: string): void {
    this.settle();
    void this.write(this.streams.stderr, `${printable(text)}\n`);
  }

  private endConsoleLine(): void {
    if (this.isConsoleLineOpen) void this.write(this.consoleScreen, '\n');
    this.isConsoleLineOpen = false;
  }

  private eraseProgress(): void {
    if (this.showsProgress) this.streams.stderr.write(ERASE_LINE);
    this.showsProgress = false;
  }
}

function progressLine({ jobsSeen, jobsEnded, connects, machineSeconds }: Progress): string {
  const twoDigits = (value: number): string => String(Math.floor(value) % 60).padStart(2, '0');
  const time = `${Math.floor(machineSeconds / 3600)}:${twoDigits(machineSeconds / 60)}:${twoDigits(machineSeconds)}`;
  return `${jobsEnded} of ${jobsSeen} jobs ended, ${connects} connects, ${time} of machine time`;
}
