// Writes the file that --trace names. Events are streamed to it during the run, so a long trace uses no extra memory,
// and the file may be a pipe. A processor that goes on from its journal continues the file, and its replay supplies
// the events that a kill kept from being written.

import { closeSync, ftruncateSync, lstatSync, openSync, statSync, writeFileSync } from 'node:fs';
import type { Cancel, ServiceContext } from '@gecos/bus';
import { UsageError } from '@gecos/installation';
import { systemCause } from '@gecos/installation/node';
import { InUseError, MediaError } from '@gecos/media';
import { diskFolder } from '@gecos/media/node';
import { type EventPosition, type MachineEvent, SeenEvents, TraceFormat } from '@gecos/trace';
import { type EarlierTrace, readEarlierTrace } from './earlier-trace.ts';

const CHUNK_CHARACTERS = 64 * 1024;

/** Events are flushed at least this often, so that the file can be followed. */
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

type Context = Pick<ServiceContext, 'clock' | 'log'>;

interface TraceOptions {
  /** True if the processor keeps a journal. */
  isJournalled: boolean;
  /** True if the same launcher has started the processor before, so that the file is known to be its trace. */
  isRestart: boolean;
}

export class TraceFile {
  private readonly path: string;
  private readonly context: Context;
  private readonly isJournalled: boolean;
  private format = new TraceFormat();
  private seen = new SeenEvents();
  /** What the file held, until the events show whether it is this installation's trace. */
  private candidate: EarlierTrace | undefined;
  /** The descriptor is undefined once the file is closed. */
  private fd: number | undefined;
  private unlock: (() => void) | undefined;
  private buffered = '';
  private cancelFlush: Cancel | undefined;

  constructor(path: string, context: Context, { isJournalled, isRestart }: TraceOptions) {
    this.path = path;
    this.context = context;
    this.isJournalled = isJournalled;
    try {
      const isFile = statSync(path, { throwIfNoEntry: false })?.isFile();
      // The pipe's reader has seen its end, and opening it again could wait for ever.
      if (isRestart && isFile === false) {
        context.log.error({}, `${path}: the trace ended at the processor's death; only a plain file is continued`);
        return;
      }
      this.unlock = lockIfPossible(path);
      const earlier = isJournalled && isFile ? readEarlierTrace(path) : undefined;
      this.fd = openSync(path, earlier ? 'a' : 'w');
      if (earlier && (isRestart || !earlier.last)) this.startAfter(isRestart ? earlier : undefined);
      else this.candidate = earlier;
    } catch (error) {
      this.release();
      throw new UsageError(`--trace ${error instanceof MediaError ? error.message : `${path}: ${systemCause(error)}`}`);
    }
  }

  add(event: MachineEvent, position?: EventPosition): void {
    if (this.fd === undefined) return;
    if (this.candidate) this.checkCandidate(this.candidate, event, position);
    if (this.candidate || !this.seen.add(event, position)) return;
    this.buffered += this.format.text(event, this.isJournalled ? position : undefined);
    // No replay repeats a strike, and this one may be about to kill the processor.
    if (this.buffered.length >= CHUNK_CHARACTERS || (this.isJournalled && event.event === 'fault')) this.flush();
    else this.cancelFlush ??= this.context.clock.after(FLUSH_MS, () => this.flush());
  }

  close(): void {
    if (!this.candidate) this.buffered += this.format.end();
    this.flush();
    this.release();
  }

  /** The file is ours if the replay gives its last event again, or starts just after it. */
  private checkCandidate(earlier: EarlierTrace, event: MachineEvent, position: EventPosition | undefined): void {
    const { epoch, number } = earlier.seen.position;
    const ahead = position?.epoch === epoch ? position.number - number : undefined;
    if (position?.isReplayed && ahead !== undefined && ahead < 0) return;
    const isSame = position?.isReplayed && event.event === earlier.last?.event && event.at === earlier.last.at;
    this.startAfter(ahead === 1 || (ahead === 0 && isSame) ? earlier : undefined);
  }

  /** Cuts the file back to the last event of the earlier trace, or else empties it. */
  private startAfter(earlier: EarlierTrace | undefined): void {
    this.candidate = undefined;
    this.format = earlier?.format ?? this.format;
    this.seen = earlier?.seen ?? this.seen;
    ftruncateSync(this.fd as number, earlier?.bytes ?? 0);
    this.buffered = this.format.textAfterLastEvent;
  }

  /** Writes the buffered events. If the disk is full, the trace ends and the run continues. */
  flush(): void {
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
