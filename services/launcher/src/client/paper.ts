import { type JobReport, paperQuery } from '@gecos/bus';
import { InstallationError } from '../errors.ts';
import type { Conversation } from './conversation.ts';

export type PaperRange = JobReport['paper'][number];

/** What a job printed on one printer, a reply at a time. */
export async function* paperOf(
  conversation: Conversation,
  snumb: string,
  { unit, from, to }: PaperRange,
): AsyncGenerator<string, undefined> {
  for (let at = from; at < to; ) {
    const { text, next } = await conversation.ask(paperQuery(unit), { from: at, to });
    if (next <= at) throw new InstallationError(`${unit}: the paper of job ${snumb} is missing from its file`);
    at = next;
    yield text;
  }
}
