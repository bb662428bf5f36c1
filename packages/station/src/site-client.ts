// Fetches over the bus what the batch protocol does not carry: a job's full report, and the paper that it printed at
// the site. It works only for a station that can read the installation's folder.

import { ClientSession, type PaperRange, paperOf } from '@gecos/client';
import type { AttachedInstallation } from '@gecos/client/node';
import {
  deckQuery,
  type InstallationReport,
  installationQuery,
  type JobReport,
  LONGEST_OUTAGE_MS,
} from '@gecos/protocol';

export class SiteClient {
  private readonly connection: AttachedInstallation;
  private readonly session: ClientSession;

  constructor(connection: AttachedInstallation, interrupt: AbortSignal) {
    this.connection = connection;
    this.session = new ClientSession(connection, interrupt);
    this.session.setDefaultTimeout(LONGEST_OUTAGE_MS);
  }

  report(): Promise<InstallationReport> {
    return this.session.ask(installationQuery, {});
  }

  /** Returns undefined if the deck has no such job, or is so old that the site has forgotten it. */
  async job(deck: string, index: number): Promise<JobReport | undefined> {
    return (await this.session.ask(deckQuery, { deck, from: index })).jobs.at(0);
  }

  paper(snumb: string, range: PaperRange): AsyncIterable<string> {
    return paperOf(this.session, snumb, range);
  }

  close(): void {
    this.session.close();
    this.connection.close();
  }
}
