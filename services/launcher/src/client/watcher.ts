// Watches an installation as a whole: its state, and the paper of its console.

import {
  type InstallationReport,
  installationQuery,
  type Paper,
  paperQuery,
  type Query,
  readPaper,
  stopQuery,
} from '@gecos/bus';
import { InstallationError, StoppedError } from '../errors.ts';
import type { Conversation } from './conversation.ts';

/** No message of the console is longer. */
const LONGEST_LINE_BYTES = 512;

interface Listener {
  console(text: string): void;
  report?(report: InstallationReport): void;
}

export class Watcher {
  private readonly conversation: Conversation;
  private readonly listener: Listener;
  private report: InstallationReport | undefined;
  private consoleBytes = 0;

  constructor(conversation: Conversation, listener: Listener) {
    this.conversation = conversation;
    this.listener = listener;
  }

  async awaitBoot(): Promise<InstallationReport> {
    for (;;) {
      const report = await this.askState(installationQuery);
      if (report.state === 'running') return report;
      if (report.state !== 'booting') throw new StoppedError();
      await this.conversation.nextNews();
    }
  }

  async requireRunning(): Promise<void> {
    if ((await this.askState(installationQuery)).state !== 'running') throw new StoppedError();
  }

  /** Copies the console for as long as that is wanted. It throws when the installation no longer runs. */
  async watch(isWanted = (): boolean => true): Promise<void> {
    while (isWanted()) {
      await this.copyConsole();
      await this.requireRunning();
      await this.conversation.nextNews();
    }
  }

  async stop(): Promise<void> {
    while ((await this.askState(stopQuery)).state !== 'stopped') await this.conversation.nextNews();
    await this.copyConsole();
  }

  async copyConsole(): Promise<void> {
    const text = await this.readConsole();
    if (text) this.listener.console(text);
  }

  /** Passes over all that the console has typed so far, but for its last lines. */
  async joinConsole(lines: number): Promise<void> {
    const { length } = await this.askPaper(0, 0);
    // One line more than is wanted, since the first is cut.
    this.consoleBytes = Math.max(0, length - (lines + 1) * LONGEST_LINE_BYTES);
    const tail = (await this.readConsole()).match(/.+\n*/g) ?? [];
    if (lines > 0) this.listener.console(tail.slice(-lines).join(''));
  }

  private async readConsole(): Promise<string> {
    let all = '';
    for await (const { text, next } of readPaper(({ from, to }) => this.askPaper(from, to), this.consoleBytes)) {
      this.consoleBytes = next;
      all += text;
    }
    return all;
  }

  /** Before the boot, a typewriter has only the paper of an earlier run. */
  private async askPaper(from: number, to?: number): Promise<Paper> {
    if (!this.report?.epoch) return { text: '', next: 0, length: 0 };
    return this.conversation.ask(paperQuery(this.report.console), { from, to });
  }

  private async askState(query: Query<Record<string, never>, InstallationReport>): Promise<InstallationReport> {
    const report = await this.conversation.ask(query, {});
    const { epoch = 0 } = this.report ?? {};
    if (epoch > 0 && report.epoch !== epoch) {
      throw new InstallationError('the processor booted again, and core is lost');
    }
    this.report = report;
    this.listener.report?.(report);
    if (report.state === 'failed') throw new InstallationError(report.failure ?? 'the installation failed');
    return report;
  }
}
