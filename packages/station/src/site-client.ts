// What the line does not carry, and a station on the same host can ask for through the installation's folder: a job's
// full report, and the paper that it printed at the site.

import { Conversation, type PaperRange, paperOf } from '@gecos/client';
import type { Attachment } from '@gecos/client/node';
import {
  deckQuery,
  type InstallationReport,
  installationQuery,
  type JobReport,
  LONGEST_OUTAGE_MS,
} from '@gecos/protocol';

export class SiteOffice {
  private readonly line: Attachment;
  private readonly conversation: Conversation;

  constructor(line: Attachment, interrupt: AbortSignal) {
    this.line = line;
    this.conversation = new Conversation(line, interrupt);
    this.conversation.waitOutSilence(LONGEST_OUTAGE_MS);
  }

  report(): Promise<InstallationReport> {
    return this.conversation.ask(installationQuery, {});
  }

  /** Nothing if the deck has no such job, or is so old that it is forgotten. */
  async job(deck: string, index: number): Promise<JobReport | undefined> {
    return (await this.conversation.ask(deckQuery, { deck, from: index })).jobs.at(0);
  }

  paper(snumb: string, range: PaperRange): AsyncIterable<string> {
    return paperOf(this.conversation, snumb, range);
  }

  close(): void {
    this.conversation.close();
    this.line.close();
  }
}
