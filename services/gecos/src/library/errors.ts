// The errors of gecos-ios and gecos-ios/bench. This file imports nothing, so that its declarations stand alone.

export type ErrorCode =
  | 'bad-argument'
  | 'bad-site'
  | 'bad-fault'
  | 'bad-script'
  | 'expectation-failed'
  | 'device-silent'
  | 'installation-failed'
  | 'stopped'
  | 'internal';

/** Where a mistake is. It has the keys that apply, and lines and columns count from 1. */
export interface Place {
  file?: string;
  line?: number;
  column?: number;
  /** The argument or the option, as in `options.site.subsystems[0].type`. */
  path?: string;
}

/** Every error of the library is one of these. */
export class GecosError extends Error {
  override readonly name: string = 'GecosError';
  readonly code: ErrorCode;
  readonly place: Place;

  constructor(code: ErrorCode, message: string, place: Place = {}) {
    super(message);
    this.code = code;
    this.place = place;
  }
}

/** An argument is wrong, or names a file or a folder that cannot be used. */
export class UsageError extends GecosError {
  override readonly name = 'UsageError';
}

/** A site, a plan or a fault has a mistake. */
export class DescriptionError extends GecosError {
  override readonly name = 'DescriptionError';
}

/** A device script has a mistake, and none of it has run. */
export class ScriptError extends GecosError {
  override readonly name = 'ScriptError';
}

/** The device did not do as the script or the protocol says. */
export class ExpectationError extends GecosError {
  override readonly name = 'ExpectationError';
}

/** The device has ended, or does not answer. */
export class SilenceError extends GecosError {
  override readonly name = 'SilenceError';
}

/** The installation, or a server that a test needs, cannot start or go on. */
export class InstallationError extends GecosError {
  override readonly name: string = 'InstallationError';
}

/** The call came after `stop` or `close`, or was cut short. */
export class StoppedError extends InstallationError {
  override readonly name = 'StoppedError';
}
