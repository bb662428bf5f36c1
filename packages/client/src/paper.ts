// Reads what a job has printed, from the printer that has it.

import { InstallationError } from '@gecos/installation';
import { type JobReport, type Paper, paperQuery, readPaper } from '@gecos/protocol';
import { askDeck } from './job-poll.ts';
import type { ClientSession } from './session.ts';

export type PaperRange = JobReport['paper'][number];

/** The printer can no longer read a job's paper. */
export class LostPaperError extends InstallationError {
  override readonly name = 'LostPaperError';

  constructor(snumb: string, cause: string) {
    super(`the paper of job ${snumb} cannot be read: ${cause}`);
  }
}

interface PaperSource {
  askPrinter(range: { from: number; to?: number; epoch?: number }): Promise<Paper>;
  /** Resolves to the epoch of the processor's present boot. */
  askEpoch(): Promise<number>;
}

/** Yields the text of one range of a job's paper, one reply at a time. */
export async function* readJobPaper(
  { askPrinter, askEpoch }: PaperSource,
  snumb: string,
  { unit, from, to, epoch }: PaperRange,
): AsyncGenerator<string, undefined> {
  const ask = async (range: { from: number; to?: number }): Promise<Paper> => {
    const paper = await askPrinter({ ...range, epoch });
    // A printer may leave its epoch out. If the processor is still in the job's boot, the printer was too.
    if (!epoch || (paper.epoch ?? (await askEpoch())) === epoch) return paper;
    throw new LostPaperError(
      snumb,
      paper.epoch === undefined
        ? `${unit} does not read the paper of an earlier boot; look in earlier/`
        : `${unit} no longer has that of boot ${epoch}; its file in earlier/ may have been removed or changed`,
    );
  };
  let at = from;
  for await (const { text, next } of readPaper(ask, from, to)) {
    at = next;
    yield text;
  }
  if (at < to) throw new LostPaperError(snumb, `it is missing from the file of ${unit}`);
}

/** As `readJobPaper`, over a client's session. */
export function paperOf(
  session: ClientSession,
  job: Pick<JobReport, 'snumb' | 'epoch'>,
  range: PaperRange,
): AsyncGenerator<string, undefined> {
  const source: PaperSource = {
    askPrinter: (part) => session.askUnit(paperQuery(range.unit), part),
    askEpoch: async () => (await askDeck(session, 'none', 0)).epoch,
  };
  return readJobPaper(source, job.snumb, { ...range, epoch: range.epoch ?? job.epoch });
}
