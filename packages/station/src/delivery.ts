// Outputs each remote job's paper and error message, in the same form as `gecos run` would in an empty folder.

import { type JobSummary, LostPaperError, type RunOutput, summarize } from '@gecos/client';
import { InstallationError, unlessAborted } from '@gecos/installation';
import type { JobReport } from '@gecos/protocol';
import { PipeWatch } from './pipe-watch.ts';
import type { SiteClient } from './site-client.ts';
import type { JobOutput } from './station.ts';

/** The key for the system's printer, whether a listing came over the line or was printed at the site. */
const SYSOUT = '';

/** The batch protocol supplies only the four required fields. The others need a SiteClient. */
type RemoteJob = Pick<JobSummary, 'snumb' | 'outcome' | 'abort' | 'source'> & Partial<JobSummary>;

export class OutputDelivery {
  readonly jobs: RemoteJob[] = [];
  /** Messages about paper that the site could not supply. */
  readonly losses = new Set<string>();
  private readonly output: RunOutput;
  private readonly siteClient: SiteClient | undefined;
  private readonly interrupt: AbortSignal;
  private readonly pipe: PipeWatch;
  private readonly usedPrinters = new Set<string>();

  constructor(output: RunOutput, siteClient: SiteClient | undefined, interrupt: AbortSignal) {
    this.output = output;
    this.siteClient = siteClient;
    this.interrupt = interrupt;
    this.pipe = new PipeWatch(interrupt);
  }

  /**
   * Outputs a job that came over the line. `source` is the name of its deck. Returns true if the user has received the
   * output.
   */
  async fromLine(output: JobOutput, source: string): Promise<boolean> {
    const { snumb, outcome, abort, deck, index, listing, isCut, notes } = output;
    let job: RemoteJob = { snumb, outcome, abort, source };
    let hasArrived: boolean;
    try {
      const report = await this.siteClient?.job(deck, index);
      if (report) {
        job = summarize(report);
        await this.copyPaper(report, !listing && !isCut);
      }
    } finally {
      // Print the listing even after an error: if the site has just died, this is the only copy.
      hasArrived = listing ? await this.printListing(listing) : this.output.wantsPaper;
      if (listing || !job.paper) for (const note of notes) this.output.notice(`job ${snumb}: ${note.toLowerCase()}`);
      this.reportJob(job);
    }
    return hasArrived;
  }

  /**
   * Outputs a job that the batch protocol skipped, by asking the site directly. Returns false if no report of it is
   * available.
   */
  async fromSite(deck: string, index: number): Promise<boolean> {
    const report = await this.siteClient?.job(deck, index);
    if (!report) return false;
    await this.copyPaper(report, true);
    this.reportJob(summarize(report));
    return true;
  }

  private async copyPaper(job: JobReport, endsWithListing: boolean): Promise<void> {
    const { paper } = job;
    for (const range of paper) {
      const printer = endsWithListing && range === paper.at(-1) ? SYSOUT : range.unit;
      await this.print(printer, this.siteClient?.paper(job, range) ?? []).catch((error) => {
        if (!(error instanceof LostPaperError)) throw error;
        this.losses.add(error.message);
      });
    }
  }

  /**
   * Writes one job's paper. It starts with a form feed only if this command has already output paper from the same
   * printer, whatever other users' jobs printed there.
   */
  private async print(printer: string, texts: AsyncIterable<string> | Iterable<string>): Promise<void> {
    if (!this.output.wantsPaper) return;
    let feed: string | undefined = this.usedPrinters.has(printer) ? '\f' : '';
    this.usedPrinters.add(printer);
    for await (const text of texts) {
      await this.write(feed === undefined ? text : text.replace(/^\f?/, feed));
      feed = undefined;
      if (!this.output.wantsPaper) return;
    }
  }

  /**
   * Returns true if the listing reached its reader. The last character is written only after the rest has been read, so
   * a reader that takes it too has come back for more, which a program like `head` does not.
   */
  private async printListing(listing: string): Promise<boolean> {
    const { output, pipe } = this;
    await this.print(SYSOUT, [listing.slice(0, -1)]);
    if (!output.wantsPaper) return false;
    const isReading = await pipe.drains();
    await this.write(listing.slice(-1));
    return isReading && output.wantsPaper && pipe.drains();
  }

  private async write(text: string): Promise<void> {
    await unlessAborted(this.output.paper(text), this.interrupt);
    if (this.output.outputFailure) throw new InstallationError(this.output.outputFailure);
  }

  private reportJob(job: RemoteJob): void {
    const { snumb, outcome, abort, source, message } = job;
    this.jobs.push(job);
    if (outcome === 'normal') return;
    const text = message ?? `${source}: job ${snumb} ${outcome}${abort ? ` (${abort})` : ''}; its listing says why`;
    // The message may have several lines, one for each bad card.
    for (const line of text.split('\n')) this.output.error(line);
  }
}
