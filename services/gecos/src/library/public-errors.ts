// Checks the arguments of the library's calls, and turns the errors of the workspaces into those that it exports.

import {
  ScriptError as BadScript,
  ExpectationError as FailedExpectation,
  SilenceError as Silence,
} from '@gecos/device-test';
import * as installation from '@gecos/installation';
import * as site from '@gecos/site';
import type * as z from 'zod';
import {
  DescriptionError,
  type ErrorCode,
  ExpectationError,
  GecosError,
  InstallationError,
  type Place,
  ScriptError,
  SilenceError,
  StoppedError,
  UsageError,
} from './errors.ts';

function kindOf(error: unknown, path: string): [typeof GecosError, ErrorCode] {
  if (error instanceof installation.UsageError) return [UsageError, 'bad-argument'];
  if (error instanceof site.DescriptionError)
    return [DescriptionError, path === 'options.site' ? 'bad-site' : 'bad-fault'];
  if (error instanceof BadScript) return [ScriptError, 'bad-script'];
  if (error instanceof FailedExpectation) return [ExpectationError, 'expectation-failed'];
  if (error instanceof Silence) return [SilenceError, 'device-silent'];
  if (error instanceof installation.StoppedError) return [StoppedError, 'stopped'];
  return installation.isExpectedError(error) ? [InstallationError, 'installation-failed'] : [GecosError, 'internal'];
}

/** `path` is the argument that is to blame if the error is a mistake, and not a failure. */
export function publicError(error: unknown, path = ''): GecosError {
  if (error instanceof GecosError) return error;
  const [Kind, code] = kindOf(error, path);
  const { message = String(error), place = {} } = Object(error) as { message?: string; place?: Place };
  const whole =
    code.startsWith('bad-') && path && !place.file ? [path, place.path].filter(Boolean).join('.') : undefined;
  return Object.assign(new Kind(code, message, whole ? { ...place, path: whole } : place), { cause: error });
}

/** Runs `work`, and blames the argument at `path` for a mistake that it finds. */
export function blaming<Result>(path: string, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    throw publicError(error, path);
  }
}

export async function withPublicErrors<Result>(work: () => Promise<Result>, path?: string): Promise<Result> {
  try {
    return await work();
  } catch (error) {
    throw publicError(error, path);
  }
}

/** As `withPublicErrors`. The work takes an abort of the caller's signal as a command takes SIGTERM, and tidies up. */
export async function untilAborted<Result>(
  signal: AbortSignal | undefined,
  path: string,
  work: (interrupt: AbortSignal) => Promise<Result>,
): Promise<Result> {
  const interrupt = new AbortController();
  const abort = (): void => interrupt.abort(new installation.InterruptedError('SIGTERM'));
  signal?.addEventListener('abort', abort);
  try {
    signal?.throwIfAborted();
    return await work(interrupt.signal);
  } catch (error) {
    if (!signal?.aborted) throw publicError(error, path);
    throw Object.assign(new StoppedError('stopped', 'the call was aborted'), { cause: signal.reason });
  } finally {
    signal?.removeEventListener('abort', abort);
  }
}

export const badArgument = (path: string, message: string): UsageError =>
  new UsageError('bad-argument', message, { path });

/** Checks an argument at run time, for callers without TypeScript. */
export function checkArgument(name: string, value: unknown, schema: z.ZodType): void {
  const issue = schema.safeParse(value).error?.issues[0];
  if (issue) throw badArgument(site.pathOf(issue, name), `${[name, ...issue.path].join('.')}: ${issue.message}`);
}
