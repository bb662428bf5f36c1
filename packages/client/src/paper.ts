import { InstallationError } from '@gecos/installation';
import { type JobReport, type Paper, paperQuery, readPaper } from '@gecos/protocol';
import { askDeck } from './job-poll.ts';
import type { ClientSession } from './session.ts';

export type PaperRange = JobReport['paper'][number];

/** A later boot has moved a job's paper, and the printer can no longer read it. */
export class MovedPaperError extends InstallationError {
  override readonly name = 'MovedPaperError';
}

/** Yields the text that a job printed on one printer, one reply at a time. */
export async function* paperOf(
  session: ClientSession,
  { snumb, epoch: jobEpoch }: Pick<JobReport, 'snumb' | 'epoch'>,
  { unit, from, to, epoch = jobEpoch }: PaperRange,
): AsyncGenerator<string, undefined> {
  const ask = async (range: { from: number; to?: number }): Promise<Paper> => {
    const paper = await session.askUnit(paperQuery(unit), { ...range, epoch });
    // A printer may leave its epoch out. If the processor is still in the job's boot, the printer was too.
    const present = epoch && (paper.epoch ?? (await askDeck(session, 'none', 0)).epoch);
    if (present === epoch) return paper;
    throw new MovedPaperError(`${unit}: a cold boot has moved the paper of job ${snumb} to earlier/`);
  };
  let at = from;
  for await (const { text, next } of readPaper(ask, from, to)) {
    at = next;
    yield text;
  }
  if (at < to) throw new InstallationError(`${unit}: the paper of job ${snumb} is missing from its file`);
}
