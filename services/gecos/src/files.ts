import { mkdtempSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, dirname, join } from 'node:path';
import { getSystemErrorMap } from 'node:util';
import { InstallationError } from './errors.ts';

/** A failed system call in words, such as `no such file or directory`. */
export function systemCause(error: unknown): string {
  const { errno, message } = error as NodeJS.ErrnoException;
  return getSystemErrorMap().get(errno ?? 0)?.[1] ?? message;
}

/** Runs file system calls on a path. A full disk or a refusal is the installation's failure, and no bug of ours. */
export function atPath<Result>(path: string, calls: () => Result, wayOut?: string): Result {
  try {
    return calls();
  } catch (error) {
    throw new InstallationError(`${path}: ${systemCause(error)}${wayOut ? `; ${wayOut}` : ''}`);
  }
}

/** It is the caller's to remove. */
export function temporaryFolder(prefix: string, wayOut = 'name another folder in TMPDIR'): string {
  return atPath(tmpdir(), () => mkdtempSync(join(tmpdir(), prefix)), wayOut);
}

/** A reader sees the old file or the whole of the new one. With `flush`, that holds after a power cut too. */
export function replaceFile(path: string, text: string, options: { mode?: number; flush?: boolean } = {}): void {
  const draft = join(dirname(path), `.${basename(path)}.new`);
  atPath(path, () => {
    // A draft that was left behind would keep its own mode.
    rmSync(draft, { force: true });
    writeFileSync(draft, text, { ...options, flag: 'wx' });
    renameSync(draft, path);
  });
}
