// The three ways in which a device script can fail.

/** A mistake in a script. The message gives the file, the line and the column. */
export class ScriptError extends Error {
  override readonly name = 'ScriptError';
}

/** The device answered, but not as the script or the protocol says. */
export class ExpectationError extends Error {
  override readonly name = 'ExpectationError';
}

/** The device does not answer, or another processor or test has taken it over. */
export class SilenceError extends Error {
  override readonly name = 'SilenceError';
}

/** Joins the choices as `a, b or c`. */
export function oneOf(choices: readonly string[]): string {
  return choices.length > 1 ? `${choices.slice(0, -1).join(', ')} or ${choices.at(-1)}` : choices.join('');
}
