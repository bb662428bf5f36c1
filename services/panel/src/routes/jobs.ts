// Lists the jobs that have ended, in this boot and earlier ones, and reads the paper of any job.

import { LostPaperError, type PaperRange, readJobPaper } from '@gecos/client';
import { endedJobsQuery, type JobReport, jobQuery, jobReport, paperQuery } from '@gecos/protocol';
import type { EndedJobs } from '../api.ts';
import { HttpError, type Routes, wholeNumber } from '../route.ts';
import type { PanelSession } from '../session.ts';

export function jobRoutes(session: PanelSession): Routes {
  return {
    'GET api/jobs': async ({ query }): Promise<EndedJobs> =>
      session.ask(endedJobsQuery, { before: wholeNumber(query, 'before') }),

    /** Yields what a job has printed, or the first `most` bytes of that. */
    async *'GET api/job-paper'({ query }) {
      const [epoch, index, deck] = [
        wholeNumber(query, 'epoch'),
        wholeNumber(query, 'index'),
        jobReport.shape.deck.safeParse(query.get('deck')).data,
      ];
      if (!epoch || index === undefined || !deck) throw new HttpError(400, 'name a job by its epoch, deck and index');
      let left = wholeNumber(query, 'most') ?? Number.POSITIVE_INFINITY;
      const { snumb, paper } = await findJob(session, { epoch, deck, index });
      const ranges = paper.flatMap((range): PaperRange[] => {
        const bytes = Math.min(range.to - range.from, left);
        left -= bytes;
        return bytes > 0 ? [{ ...range, to: range.from + bytes, epoch: range.epoch ?? epoch }] : [];
      });
      // Once a download has begun it can only be broken off, so first look for the last byte on each printer.
      for (const last of new Map(ranges.map((it) => [`${it.unit} ${it.epoch}`, it])).values())
        await readRange(session, snumb, { ...last, from: last.to - 1 }).next();
      for (const range of ranges) yield* readRange(session, snumb, range);
    },
  };
}

async function findJob(session: PanelSession, key: { epoch: number; deck: string; index: number }): Promise<JobReport> {
  let before: number | undefined;
  do {
    const reply = await session.ask(jobQuery, { ...key, before });
    if (reply.job) return reply.job;
    before = reply.before;
  } while (before !== undefined);
  throw new HttpError(404, 'there is no such job');
}

async function* readRange(session: PanelSession, snumb: string, range: PaperRange): AsyncGenerator<string> {
  const { unit } = range;
  try {
    if (session.context.site.units.find(({ name }) => name === unit)?.type !== 'printer')
      throw new LostPaperError(snumb, `this site has no printer ${unit}`);
    yield* readJobPaper(
      {
        askPrinter: (part) => session.ask(paperQuery(unit), part),
        askEpoch: async () => (await session.booted()).epoch,
      },
      snumb,
      range,
    );
  } catch (error) {
    throw error instanceof LostPaperError ? new HttpError(410, error.message) : error;
  }
}
