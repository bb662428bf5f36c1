// Fetches over the bus what the batch protocol does not carry: a job's full report, and the paper that it printed at
// the site. It works only for a station that can read the installation's folder.

import { askDeck, ClientSession, type PaperRange, paperOf } from '@gecos/client';
import type { AttachedInstallation } from '@gecos/client/node';
import { type InstallationReport, installationQuery, type JobReport, LONGEST_OUTAGE_MS } from '@gecos/protocol';

export class SiteClient {
  private readonly connection: AttachedInstallation;
  private readonly session: ClientSession;

  constructor(connection: AttachedInstallation, interrupt: AbortSignal) {
    this.connection = connection;
    this.session = new ClientSession(connection, interrupt);
    this.session.setDefaultTimeout(LONGEST_OUTAGE_MS);
  }

  async report(): Promise<InstallationReport> {
    for (;;) {
      const report = await this.session.ask(installationQuery, {});
      if (report.state !== 'booting') return report;
      await this.session.nextNews();
    }
  }

  /** Returns undefined if the deck has no such job, or is so old that the site has forgotten it. */
  async job(deck: string, index: number): Promise<JobReport | undefined> {
    return (await askDeck(this.session, deck, index)).jobs.at(0);
  }

  paper(job: JobReport, range: PaperRange): AsyncIterable<string> {
    return paperOf(this.session, job, range);
  }

  close(): void {
    this.session.close();
    this.connection.close();
  }
}
