// The errors that can end a command, and the exit code for each.

import { MediaError } from '@gecos/media';
import { DescriptionError, type Place } from '@gecos/site';

export const Exit = { normal: 0, jobFailed: 1, usage: 2, installationFailed: 3 } as const;

/** The command was used wrongly, or an input cannot be read. */
export class UsageError extends Error {
  override readonly name = 'UsageError';
  readonly place: Place | undefined;

  constructor(message: string, place?: Place) {
    super(message);
    this.place = place;
  }
}

/** The installation cannot continue. The message gives the full reason. */
export class InstallationError extends Error {
  override readonly name: string = 'InstallationError';
}

/** Another client stopped the installation cleanly. */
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

/**
 * Returns true for errors that are reported by their message alone. Any other error is a bug, and gets a stack trace.
 */
export function isExpectedError(error: unknown): boolean {
  const kinds = [UsageError, InstallationError, InterruptedError, DescriptionError, MediaError];
  return kinds.some((kind) => error instanceof kind);
}

export function messageOf(error: unknown): string {
  const message = error instanceof Error ? error.message : String(error);
  return isExpectedError(error) ? message : `internal error: ${message}`;
}
