// Hands the user each job's paper and message as a run of the same decks in an empty folder would.

import { type JobSummary, type RunOutput, summarize } from '@gecos/client';
import { InstallationError, unlessAborted } from '@gecos/installation';
import type { JobReport } from '@gecos/protocol';
import { PipeWatch } from './pipe-watch.ts';
import type { SiteClient } from './site-client.ts';
import type { JobOutput } from './station.ts';

/** Stands for the system's printer, whether a listing came over the line or was printed there. */
const SYSOUT = '';

/** The line alone tells no more than the first four. */
export type RemoteJob = Pick<JobSummary, 'snumb' | 'outcome' | 'abort' | 'source'> & Partial<JobSummary>;

export class OutputDelivery {
  readonly jobs: RemoteJob[] = [];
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

  /** `source` names the job's deck. Returns whether the user now has the job's output. */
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
      // If the site has just died, this is the only copy of the listing.
      hasArrived = listing ? await this.printListing(listing) : this.output.wantsPaper;
      if (listing || !job.paper) for (const note of notes) this.output.notice(`job ${snumb}: ${note.toLowerCase()}`);
      this.tell(job);
    }
    return hasArrived;
  }

  /** For a job of which the line said nothing. False if there is no report of it to be had. */
  async fromSite(deck: string, index: number): Promise<boolean> {
    const report = await this.siteClient?.job(deck, index);
    if (!report) return false;
    await this.copyPaper(report, true);
    this.tell(summarize(report));
    return true;
  }

  private async copyPaper({ snumb, paper }: JobReport, endsWithListing: boolean): Promise<void> {
    for (const range of paper) {
      const printer = endsWithListing && range === paper.at(-1) ? SYSOUT : range.unit;
      await this.print(printer, this.siteClient?.paper(snumb, range) ?? []);
    }
  }

  /** A form feed parts a job's paper from what that printer gave before, and other people's jobs do not count. */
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
   * Returns whether the listing has arrived. Its last character goes only when the rest has been read, so a reader that
   * takes that too has come back for more, which one like `head` does not.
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

  private tell(job: RemoteJob): void {
    const { snumb, outcome, abort, source, message } = job;
    this.jobs.push(job);
    if (outcome === 'normal') return;
    const text = message ?? `${source}: job ${snumb} ${outcome}${abort ? ` (${abort})` : ''}; its listing says why`;
    // A message has a line for each bad card.
    for (const line of text.split('\n')) this.output.error(line);
  }
}
