// The ways in which the command ends, and the exit code of each.

import { MediaError } from '@gecos/media';
import { DescriptionError } from '@gecos/site';

export const Exit = { normal: 0, jobFailed: 1, usage: 2, installationFailed: 3 } as const;

/** Wrong usage, or an input that cannot be read. */
export class UsageError extends Error {
  override readonly name = 'UsageError';
}

/** The installation cannot go on, for a reason that the message gives in full. */
export class InstallationError extends Error {
  override readonly name: string = 'InstallationError';
}

/** Someone else stopped the installation, cleanly. */
export class StoppedError extends InstallationError {
  override readonly name = 'StoppedError';

  constructor() {
    super('the installation was stopped');
  }
}

export class InterruptedError extends Error {
  override readonly name = 'InterruptedError';
  readonly signal: NodeJS.Signals;

  constructor(signal: NodeJS.Signals) {
    super(`interrupted by ${signal}`);
    this.signal = signal;
  }
}

export function exitCodeOf(error: unknown): number {
  return error instanceof UsageError || error instanceof DescriptionError ? Exit.usage : Exit.installationFailed;
}

/** Any other error is a bug, and only then is a stack trace of use. */
export function isExpectedError(error: unknown): boolean {
  const kinds = [UsageError, InstallationError, InterruptedError, DescriptionError, MediaError];
  return kinds.some((kind) => error instanceof kind);
}

export function messageOf(error: unknown): string {
  const message = error instanceof Error ? error.message : String(error);
  return isExpectedError(error) ? message : `internal error: ${message}`;
}
