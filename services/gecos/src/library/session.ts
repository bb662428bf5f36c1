// A program's dealings with the installation that it has started.

import {
  askFaults,
  Conversation,
  inject,
  JobBook,
  NO_OUTPUT,
  type RunOutput,
  seeThrough,
  takeStock,
  Watcher,
} from '@gecos/client';
import { makePlan } from '@gecos/faults';
import { type Installation, type Line, StoppedError } from '@gecos/installation';
import type { Fault } from '@gecos/protocol';
import type { Site } from '@gecos/site';
import type { RunResult } from './types.ts';

export class Session {
  private readonly installation: Installation;
  private readonly book: JobBook;
  private readonly site: Site;
  private readonly conversation: Conversation;
  private readonly watcher: Watcher;
  private readonly ending = new AbortController();
  private readonly calls = new Set<Promise<unknown>>();
  private isDriving = false;
  private clients = 0;

  /** `book` is that of the whole installation. */
  constructor(installation: Installation, book: JobBook, site: Site) {
    this.installation = installation;
    this.book = book;
    this.site = site;
    this.conversation = new Conversation(installation, undefined, (news) => book.noteNews(news));
    this.watcher = new Watcher(this.conversation, {
      console() {},
      report(report) {
        book.report = report;
      },
    });
  }

  async boot(): Promise<void> {
    await this.drive(this.watcher.awaitBoot());
  }

  async run(bytes: Uint8Array, name: string): Promise<RunResult> {
    const line = this.newLine();
    const decks = [{ name, read: () => [bytes] }];
    const book = new JobBook(line.client, decks);
    this.book.addDeck(book.entries[0].id, name);
    const heard = { paper: '', console: '' };
    const output: RunOutput = {
      ...NO_OUTPUT,
      wantsPaper: true,
      async paper(text) {
        heard.paper += text;
      },
      console(text) {
        heard.console += text;
      },
    };
    await this.drive(seeThrough(line, book, { decks, cut: false, output, interrupt: line.failed }));
    return { jobs: book.summary().jobs, ...heard };
  }

  async inject(wanted: Fault, seed: number): Promise<void> {
    const line = this.newLine();
    const plan = makePlan({ seed, faults: [wanted] }, this.site);
    const conversation = new Conversation(line);
    const injection = { id: line.client, fault: plan.faults[0], seed };
    await this.drive(inject(conversation, injection).finally(conversation.close));
  }

  async stop(): Promise<void> {
    const { conversation, watcher, book } = this;
    const finish = async (): Promise<void> => {
      await watcher.stop();
      await takeStock(conversation, book);
      await askFaults(conversation, book);
    };
    this.ending.abort(new StoppedError());
    await this.drive(finish().finally(conversation.close));
  }

  private newLine(): Line {
    const { installation } = this;
    const failed = AbortSignal.any([this.ending.signal, installation.failed]);
    failed.throwIfAborted();
    return { ...installation, client: `${installation.client}-${++this.clients}`, failed };
  }

  /** Time has one driver, however many calls overlap, and it rests when the last of them has ended. */
  private drive<Result>(call: Promise<Result>): Promise<Result> {
    const forget = (): void => void this.calls.delete(settled);
    const settled = call.then(forget, forget);
    this.calls.add(settled);
    if (!this.isDriving) void this.driveAll();
    return call;
  }

  private async driveAll(): Promise<void> {
    this.isDriving = true;
    // A call that waits keeps a timer of its own, so time never stalls under one.
    while (this.calls.size > 0) await this.installation.drive(Promise.race(this.calls));
    this.isDriving = false;
  }
}
