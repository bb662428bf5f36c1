// The three ways in which a device script can fail.

import type { Place } from '@gecos/site';

abstract class DeviceTestError extends Error {
  /** The script and the line, which the message gives too. A failure of the boot has none. */
  readonly place: Place | undefined;

  constructor(message: string, place?: Place) {
    super(message);
    this.place = place;
  }
}

/** A mistake in a script. */
export class ScriptError extends DeviceTestError {
  override readonly name = 'ScriptError';
}

/** The device answered, but not as the script or the protocol says. */
export class ExpectationError extends DeviceTestError {
  override readonly name = 'ExpectationError';
}

/** The device has ended or does not answer, or another processor or test has taken it over. */
export class SilenceError extends DeviceTestError {
  override readonly name = 'SilenceError';
}

/** Joins the choices as `a, b or c`. */
export function oneOf(choices: readonly string[]): string {
  return choices.length > 1 ? `${choices.slice(0, -1).join(', ')} or ${choices.at(-1)}` : choices.join('');
}
