// The file of --trace. It is written as the run goes, so its length costs no memory, and it may be a pipe.

import { accessSync, closeSync, constants, lstatSync, openSync, readSync, statSync, writeFileSync } from 'node:fs';
import { dirname, relative, resolve, sep } from 'node:path';
import type { Cancel, ServiceContext } from '@gecos/bus';
import { InUseError, MediaError } from '@gecos/media';
import { diskFolder, makeFolders } from '@gecos/media/node';
import { type MachineEvent, TraceFormat } from '@gecos/trace';
import { UsageError } from './errors.ts';
import { systemCause } from './files.ts';
import { isPaperName } from './inputs/user-file.ts';
import type { Setup } from './installation.ts';

const CHUNK_CHARACTERS = 64 * 1024;

/** A killed processor takes no more than this much of its trace with it. */
const FLUSH_MS = 1000;

const OWN_FILES = ['summary.json', 'cluster.json', 'services.log', 'reels', 'devices'];

export const startsLikeTrace = (text: string): boolean => /^($|\[\]\n$|\[\n\{"name":)/.test(text);

/**
 * `--trace a.job b.job` is a slip that must not cost a deck. This makes and removes no file: a later argument may yet be
 * refused, and on a cluster every service checks the path while the processor is opening it.
 */
export function checkTracePath(path: string): void {
  if (!path || path === '-') throw new UsageError('--trace needs the name of a file, which may be /dev/stdout');
  let start: string;
  try {
    makeFolders(dirname(path));
    const stats = statSync(path, { throwIfNoEntry: false });
    if (!stats) accessSync(dirname(path), constants.W_OK);
    if (!stats?.isFile() && !stats?.isDirectory()) return;
    const fd = openSync(path, 'r+');
    const bytes = Buffer.alloc(16);
    start = bytes.toString('latin1', 0, readSync(fd, bytes, 0, bytes.length, 0));
    closeSync(fd);
  } catch (error) {
    throw new UsageError(`--trace ${path}: ${systemCause(error)}`);
  }
  if (!startsLikeTrace(start)) {
    throw new UsageError(`--trace ${path}: the file holds something other than a trace; name another, or remove it`);
  }
}

/** None of these need be there yet. */
export function checkTraceApart({ trace, out, site, mounts }: Pick<Setup, 'trace' | 'out' | 'site' | 'mounts'>): void {
  if (trace === undefined) return;
  const [first] = relative(out, trace).split(sep);
  const isOwn = OWN_FILES.includes(first) || isPaperName(first, site);
  if (isOwn || mounts.some(({ path }) => resolve(path) === resolve(trace))) {
    throw new UsageError(`--trace ${trace}: the run has another use for that file; name another`);
  }
}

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
