// The file of --trace. It is written as the run goes, so its length costs no memory, and it may be a pipe.

import { closeSync, lstatSync, openSync, writeFileSync } from 'node:fs';
import type { Cancel, ServiceContext } from '@gecos/bus';
import { UsageError } from '@gecos/installation';
import { systemCause } from '@gecos/installation/node';
import { InUseError, MediaError } from '@gecos/media';
import { diskFolder } from '@gecos/media/node';
import { type MachineEvent, TraceFormat } from '@gecos/trace';

const CHUNK_CHARACTERS = 64 * 1024;

/** A killed processor takes no more than this much of its trace with it. */
const FLUSH_MS = 1000;

/** A pipe, a name such as /dev/stdout, and a file in a folder that is closed to us are written without a lock. */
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
  /** Nothing once the file is closed. */
  private fd: number | undefined;
  private unlock: (() => void) | undefined;
  private held = '';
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
    this.held += this.format.text(event);
    if (this.held.length >= CHUNK_CHARACTERS) this.flush();
    else this.cancelFlush ??= this.context.clock.after(FLUSH_MS, () => this.flush());
  }

  close(): void {
    this.held += this.format.ending;
    this.flush();
    this.release();
  }

  /** A full disk ends the trace, and not the run. */
  private flush(): void {
    this.cancelFlush?.();
    this.cancelFlush = undefined;
    try {
      if (this.fd !== undefined) writeFileSync(this.fd, this.held);
    } catch (error) {
      this.context.log.error({}, `${this.path}: ${systemCause(error)}; the trace ends here`);
      this.release();
    }
    this.held = '';
  }

  private release(): void {
    if (this.fd !== undefined) closeSync(this.fd);
    this.fd = undefined;
    this.unlock?.();
  }
}
