// What the line does not carry, and a station on the same host can ask for through the installation's folder: a job's
// full report, and the paper that it printed at the site.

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
  private readonly line: AttachedInstallation;
  private readonly session: ClientSession;

  constructor(line: AttachedInstallation, interrupt: AbortSignal) {
    this.line = line;
    this.session = new ClientSession(line, interrupt);
    this.session.waitOutSilence(LONGEST_OUTAGE_MS);
  }

  report(): Promise<InstallationReport> {
    return this.session.ask(installationQuery, {});
  }

  /** Nothing if the deck has no such job, or is so old that it is forgotten. */
  async job(deck: string, index: number): Promise<JobReport | undefined> {
    return (await this.session.ask(deckQuery, { deck, from: index })).jobs.at(0);
  }

  paper(snumb: string, range: PaperRange): AsyncIterable<string> {
    return paperOf(this.session, snumb, range);
  }

  close(): void {
    this.session.close();
    this.line.close();
  }
}
