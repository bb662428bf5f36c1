// Writes the file that --trace names. Events are streamed to it during the run, so a long trace uses no extra memory,
// and the file may be a pipe.

import { closeSync, lstatSync, openSync, writeFileSync } from 'node:fs';
import type { Cancel, ServiceContext } from '@gecos/bus';
import { UsageError } from '@gecos/installation';
import { systemCause } from '@gecos/installation/node';
import { InUseError, MediaError } from '@gecos/media';
import { diskFolder } from '@gecos/media/node';
import { type MachineEvent, TraceFormat } from '@gecos/trace';

const CHUNK_CHARACTERS = 64 * 1024;

/** Events are flushed at least this often, which limits how much of the trace a killed processor loses. */
const FLUSH_MS = 1000;

/**
 * Returns a function that releases the lock, or undefined if the path cannot be locked: a pipe, a name such as
 * /dev/stdout, or a file in a read-only folder.
 */
function lockIfPossible(path: string): (() => void) | undefined {
  if (lstatSync(path, { throwIfNoEntry: false })?.isFile() === false) return undefined;
  try {
    return diskFolder('.').outside(path).lock();
  } catch (error) {
    if (error instanceof InUseError || !(error instanceof MediaError)) throw error;
    return undefined;
  }
}

export class TraceFile {
  private readonly path: string;
  private readonly context: ServiceContext;
  private readonly format = new TraceFormat();
  /** The descriptor is undefined once the file is closed. */
  private fd: number | undefined;
  private unlock: (() => void) | undefined;
  private buffered = '';
  private cancelFlush: Cancel | undefined;

  constructor(path: string, context: ServiceContext) {
    this.path = path;
    this.context = context;
    try {
      this.unlock = lockIfPossible(path);
      this.fd = openSync(path, 'w');
    } catch (error) {
      this.release();
      throw new UsageError(`--trace ${error instanceof MediaError ? error.message : `${path}: ${systemCause(error)}`}`);
    }
  }

  add(event: MachineEvent): void {
    if (this.fd === undefined) return;
    this.buffered += this.format.text(event);
    if (this.buffered.length >= CHUNK_CHARACTERS) this.flush();
    else this.cancelFlush ??= this.context.clock.after(FLUSH_MS, () => this.flush());
  }

  close(): void {
    this.buffered += this.format.ending;
    this.flush();
    this.release();
  }

  /** Writes the buffered events. If the disk is full, the trace ends and the run continues. */
  private flush(): void {
    this.cancelFlush?.();
    this.cancelFlush = undefined;
    try {
      if (this.fd !== undefined) writeFileSync(this.fd, this.buffered);
    } catch (error) {
      this.context.log.error({}, `${this.path}: ${systemCause(error)}; the trace ends here`);
      this.release();
    }
    this.buffered = '';
  }

  private release(): void {
    if (this.fd !== undefined) closeSync(this.fd);
    this.fd = undefined;
    this.unlock?.();
  }
}
