import { closeSync, mkdtempSync, openSync, readSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, dirname, join } from 'node:path';
import { getSystemErrorMap } from 'node:util';
import type { Folder } from '@gecos/media';
import { diskFolder, hostBootId } from '@gecos/media/node';
import { InstallationError } from '../errors.ts';
import type { Setup } from '../setup.ts';

/** Returns the description of a failed system call, such as `no such file or directory`. */
export function systemCause(error: unknown): string {
  const { errno, message } = error as NodeJS.ErrnoException;
  return getSystemErrorMap().get(errno ?? 0)?.[1] ?? message;
}

/**
 * Runs file system calls, and turns any failure into an InstallationError that names the path. A full disk or a denied
 * permission is not a bug.
 */
export function withPathInErrors<Result>(path: string, calls: () => Result, advice?: string): Result {
  try {
    return calls();
  } catch (error) {
    throw new InstallationError(`${path}: ${systemCause(error)}${advice ? `; ${advice}` : ''}`);
  }
}

/** Creates a temporary folder, which the caller must remove. */
export function temporaryFolder(prefix: string, advice = 'name another folder in TMPDIR'): string {
  return withPathInErrors(tmpdir(), () => mkdtempSync(join(tmpdir(), prefix)), advice);
}

/**
 * Replaces a file atomically: a reader sees either the old content or all of the new. With `flush`, that also holds
 * after a power cut.
 */
export function replaceFile(path: string, text: string, options: { mode?: number; flush?: boolean } = {}): void {
  const draft = join(dirname(path), `.${basename(path)}.new`);
  withPathInErrors(path, () => {
    // Remove any leftover draft first, because it would keep its old permissions.
    rmSync(draft, { force: true });
    writeFileSync(draft, text, { ...options, flag: 'wx' });
    renameSync(draft, path);
  });
}

/** Reads at most `maxBytes` from a file. The file may be a pipe, which has no known size and may never end. */
export function readFirstBytes(path: string, maxBytes: number): Buffer {
  const bytes = Buffer.allocUnsafe(maxBytes);
  const fd = openSync(path, 'r');
  try {
    let length = 0;
    for (let count = 1; count > 0 && length < maxBytes; length += count)
      count = readSync(fd, bytes, length, maxBytes - length, null);
    return bytes.subarray(0, length);
  } finally {
    closeSync(fd);
  }
}

export function openOutFolder({ out, fsync }: Pick<Setup, 'out' | 'fsync'>): Folder {
  return { ...diskFolder(out, { durable: fsync }), hostBoot: hostBootId() ?? 'unknown' };
}
