// What the line does not carry, and a station on the same host can ask for through the installation's folder: a job's
// full report, and the paper that it printed at the site.

import { deckQuery, type InstallationReport, installationQuery, type JobReport, paperQuery } from '@gecos/bus';
import type { Attachment } from '../client/attach.ts';
import { Conversation } from '../client/conversation.ts';
import { InstallationError } from '../errors.ts';

export class SiteOffice {
  private readonly line: Attachment;
  private readonly conversation: Conversation;

  constructor(line: Attachment, interrupt: AbortSignal) {
    this.line = line;
    this.conversation = new Conversation(line, AbortSignal.any([interrupt, line.failed]));
  }

  report(): Promise<InstallationReport> {
    return this.conversation.ask(installationQuery, {});
  }

  /** Nothing if the deck has no such job, or is so old that it is forgotten. */
  async job(deck: string, index: number): Promise<JobReport | undefined> {
    return (await this.conversation.ask(deckQuery, { deck, from: index })).jobs.at(0);
  }

  async *paper(snumb: string, { unit, from, to }: JobReport['paper'][number]): AsyncGenerator<string, undefined> {
    for (let at = from; at < to; ) {
      const { text, next } = await this.conversation.ask(paperQuery(unit), { from: at, to });
      if (next <= at) throw new InstallationError(`${unit}: the paper of job ${snumb} is missing from its file`);
      at = next;
      yield text;
    }
  }

  close(): void {
    this.conversation.close();
    this.line.close();
  }
}
