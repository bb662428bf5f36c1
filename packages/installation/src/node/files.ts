import { closeSync, mkdtempSync, openSync, readSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, dirname, join } from 'node:path';
import { getSystemErrorMap } from 'node:util';
import type { Folder } from '@gecos/media';
import { diskFolder } from '@gecos/media/node';
import { InstallationError } from '../errors.ts';
import type { Setup } from '../setup.ts';

/** A failed system call in words, such as `no such file or directory`. */
export function systemCause(error: unknown): string {
  const { errno, message } = error as NodeJS.ErrnoException;
  return getSystemErrorMap().get(errno ?? 0)?.[1] ?? message;
}

/** Runs file system calls on a path. A full disk or a refusal is the installation's failure, and no bug of ours. */
export function withPathInErrors<Result>(path: string, calls: () => Result, wayOut?: string): Result {
  try {
    return calls();
  } catch (error) {
    throw new InstallationError(`${path}: ${systemCause(error)}${wayOut ? `; ${wayOut}` : ''}`);
  }
}

/** It is the caller's to remove. */
export function temporaryFolder(prefix: string, wayOut = 'name another folder in TMPDIR'): string {
  return withPathInErrors(tmpdir(), () => mkdtempSync(join(tmpdir(), prefix)), wayOut);
}

/** A reader sees the old file or the whole of the new one. With `flush`, that holds after a power cut too. */
export function replaceFile(path: string, text: string, options: { mode?: number; flush?: boolean } = {}): void {
  const draft = join(dirname(path), `.${basename(path)}.new`);
  withPathInErrors(path, () => {
    // A draft that was left behind would keep its own mode.
    rmSync(draft, { force: true });
    writeFileSync(draft, text, { ...options, flag: 'wx' });
    renameSync(draft, path);
  });
}

/** No more than the first bytes: a pipe has no size to ask for, and may have no end. */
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
  return diskFolder(out, { durable: fsync });
}
