import { InstallationError } from '@gecos/installation';
import { type JobReport, paperQuery, readPaper } from '@gecos/protocol';
import type { ClientSession } from './session.ts';

export type PaperRange = JobReport['paper'][number];

/** Yields the text that a job printed on one printer, one reply at a time. */
export async function* paperOf(
  session: ClientSession,
  snumb: string,
  { unit, from, to }: PaperRange,
): AsyncGenerator<string, undefined> {
  let at = from;
  for await (const { text, next } of readPaper((range) => session.askUnit(paperQuery(unit), range), from, to)) {
    at = next;
    yield text;
  }
  if (at < to) throw new InstallationError(`${unit}: the paper of job ${snumb} is missing from its file`);
}
