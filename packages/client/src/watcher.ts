// Watches an installation's overall state and the output of its console.

import { InstallationError, StoppedError, UsageError } from '@gecos/installation';
import {
  type InstallationReport,
  installationQuery,
  type Paper,
  paperQuery,
  type Query,
  readPaper,
  stopQuery,
} from '@gecos/protocol';
import { type ClientSession, isNoAnswer, refusalOf } from './session.ts';

/** An upper bound on the length of a console message. */
const LONGEST_LINE_BYTES = 512;

/**
 * The timeout for reading the console. It is short so that a silent typewriter does not delay the jobs' output. The
 * console text is fetched on a later try.
 */
const CONSOLE_PATIENCE_MS = 3000;

const NO_PAPER: Paper = { text: '', next: 0, length: 0 };

interface Listener {
  console(text: string): void;
  report?(report: InstallationReport): void;
}

export class InstallationWatcher {
  private readonly session: ClientSession;
  private readonly listener: Listener;
  /** The last report, but for those of a processor that was restarting. */
  private report: InstallationReport | undefined;
  private consoleBytes = 0;
  /** How many of the console's earlier lines to show. It is undefined once they have been shown. */
  private tailLines: number | undefined;

  constructor(session: ClientSession, listener: Listener) {
    this.session = session;
    this.listener = listener;
  }

  /** Resolves when the processor is running, after a boot or a restart. Throws if the installation has stopped. */
  async awaitBoot(): Promise<InstallationReport> {
    for (let hasWaited = false; ; hasWaited = true) {
      const report = await this.askState(installationQuery);
      // The news that was taken while waiting may have been for the caller.
      if (report.state === 'running' && hasWaited) this.session.wakeUp('state');
      if (report.state === 'running') return report;
      if (report.state !== 'booting') throw new StoppedError();
      await this.session.nextNews();
    }
  }

  /** Copies console output while `isWanted` returns true. Throws if the installation stops running. */
  async watch(isWanted = (): boolean => true): Promise<void> {
    while (isWanted()) {
      await this.copyConsole();
      await this.awaitBoot();
      await this.session.nextNews();
    }
  }

  async stop(): Promise<void> {
    while ((await this.askState(stopQuery)).state !== 'stopped') await this.session.nextNews();
    await this.copyConsole();
  }

  /**
   * Passes new console output to the listener. Errors from a typewriter that is silent or cannot read its paper are
   * ignored, so that the jobs are still followed.
   */
  async copyConsole(): Promise<void> {
    try {
      const text = await (this.tailLines === undefined ? this.readConsole() : this.readTail(this.tailLines));
      if (text) this.listener.console(text);
    } catch (error) {
      if (!isNoAnswer(error) && !refusalOf(error)) throw error;
    }
  }

  /** Skips the console's earlier output, except for the given number of last lines. */
  showConsoleTail(lines: number): Promise<void> {
    this.tailLines = lines;
    return this.copyConsole();
  }

  private async readTail(lines: number): Promise<string> {
    const { length } = await this.askPaper(0, 0);
    // Read one line more than is wanted, because the first one read may be partial.
    this.consoleBytes = Math.max(0, length - (lines + 1) * LONGEST_LINE_BYTES);
    const tail = (await this.readConsole()).match(/.+\n*/g) ?? [];
    this.tailLines = undefined;
    return lines > 0 ? tail.slice(-lines).join('') : '';
  }

  private async readConsole(): Promise<string> {
    let all = '';
    let end = this.consoleBytes;
    for await (const { text, next } of readPaper(({ from, to }) => this.askPaper(from, to), end)) {
      end = next;
      all += text;
    }
    this.consoleBytes = end;
    return all;
  }

  /**
   * Reads the console's paper. Returns no text before the boot, when the typewriter still has the paper of an earlier
   * run.
   */
  private async askPaper(from: number, to?: number): Promise<Paper> {
    if (!this.report?.epoch) return NO_PAPER;
    const { console, epoch } = this.report;
    const paper = await this.session.ask(paperQuery(console), { from, to }, CONSOLE_PATIENCE_MS);
    // After a cold boot the typewriter has new paper, which is read once the processor has told of that boot.
    return (paper.epoch ?? epoch) === epoch ? paper : NO_PAPER;
  }

  private async askState(query: Query<Record<string, never>, InstallationReport>): Promise<InstallationReport> {
    const report = await this.session.ask(query, {});
    const { epoch = 0 } = this.report ?? {};
    if (report.epoch > 0 || epoch === 0) {
      this.report = report;
      this.listener.report?.(report);
    }
    if (report.epoch > epoch) this.consoleBytes = 0;
    if (report.faults.refusal) throw new UsageError(report.faults.refusal);
    if (report.state === 'failed') throw new InstallationError(report.failure ?? 'the installation failed');
    return report;
  }
}
