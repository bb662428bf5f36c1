// Standard output carries the paper. The console, messages and the progress line go to standard error.

import type { Writable } from 'node:stream';
import { printable } from '@gecos/media';
import type { Progress, RunOutput } from './client/follower.ts';
import { systemCause } from './files.ts';

/** A short run shows no progress line. */
const FIRST_PROGRESS_MS = 1000;
const PROGRESS_GAP_MS = 200;
const ERASE_LINE = '\r\x1b[K';

export interface Streams {
  stdout: Writable;
  stderr: Writable & { isTTY?: boolean; columns?: number };
}

export class Terminal implements RunOutput {
  /** With `json`, standard output is kept for that. */
  manner: { quiet?: boolean; json?: boolean } = {};
  /** Why the result was not written. A reader that has closed its pipe has had all it wants, which is no failure. */
  outputFailure: string | undefined;
  private readonly streams: Streams;
  private readonly now: () => number;
  private isOutputOpen = true;
  /** A typewriter returns its carriage before a message, not after, so its last line is usually `open`. */
  private consoleLine: 'ended' | 'open' | 'ended early' = 'ended';
  private progressDueMs: number;
  private showsProgress = false;

  constructor(streams: Streams, now: () => number = () => performance.now()) {
    this.streams = streams;
    this.now = now;
    this.progressDueMs = this.now() + FIRST_PROGRESS_MS;
    // Each write hears of its own failure.
    for (const stream of [streams.stdout, streams.stderr]) stream.on('error', () => {});
  }

  get wantsPaper(): boolean {
    return this.isOutputOpen && !this.manner.quiet && !this.manner.json;
  }

  paper(text: string): Promise<void> {
    return this.result(text);
  }

  /** Resolves when the system has taken the text, or refused it. */
  result(text: string): Promise<void> {
    this.settle();
    return new Promise((resolve) => {
      this.streams.stdout.write(text, (error) => {
        const isLoss = error && this.isOutputOpen && (error as NodeJS.ErrnoException).code !== 'EPIPE';
        if (isLoss) this.outputFailure = `standard output: ${systemCause(error)}`;
        if (error) this.isOutputOpen = false;
        resolve();
      });
    });
  }

  console(text: string): void {
    if (this.manner.quiet || !text) return;
    const rest = this.consoleLine === 'ended early' ? text.replace(/^\n/, '') : text;
    this.consoleLine = text.endsWith('\n') ? 'ended' : 'open';
    this.eraseProgress();
    this.streams.stderr.write(rest.split('\n').map(printable).join('\n'));
  }

  error(message: string): void {
    this.line(message);
  }

  notice(message: string): void {
    if (!this.manner.quiet) this.line(`gecos: ${message}`);
  }

  progress(progress: Progress): void {
    const { stderr } = this.streams;
    if (this.manner.quiet || !stderr.isTTY || process.env.TERM === 'dumb' || this.now() < this.progressDueMs) return;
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
  flush(): Promise<void> {
    return new Promise((resolve) => this.streams.stderr.write('', () => resolve()));
  }

  private line(text: string): void {
    this.settle();
    this.streams.stderr.write(`${printable(text)}\n`);
  }

  private endConsoleLine(): void {
    if (this.consoleLine !== 'open') return;
    this.streams.stderr.write('\n');
    this.consoleLine = 'ended early';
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
