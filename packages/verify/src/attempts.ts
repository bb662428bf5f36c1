// Runs a piece of work on a device that has just been started on an empty folder, and turns its end into a result.

import { mkdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { Link, type LinkOptions } from './link/link.ts';
import { CommandFailure, RuleFailure, RuleSkipped } from './link/outcomes.ts';
import type { RuleResult } from './result.ts';
import { Trial } from './trial/trial.ts';

const SHOWN_MESSAGES = 40;

export type Verdict = Omit<RuleResult, 'name' | 'seconds'>;

export class Attempts {
  private readonly options: LinkOptions;
  private readonly root: string;
  private count = 0;

  /** Each attempt's folder is made under `root`. */
  constructor(options: LinkOptions, root: string) {
    this.options = options;
    this.root = root;
  }

  /** The device is dead, and its folder gone, when this settles. */
  async run<Result>(work: (trial: Trial) => Promise<Result>): Promise<Result> {
    const place = join(this.root, `${++this.count}`);
    const link = new Link(this.options, join(place, 'out'));
    mkdirSync(link.folder, { recursive: true });
    try {
      return await work(new Trial(link));
    } finally {
      await link.kill();
      rmSync(place, { recursive: true, force: true, maxRetries: 3 });
    }
  }

  /** If one of a rule's cases fails, and fails alone too, that shorter failure is returned. */
  async judge(check: (trial: Trial) => Promise<void>, onlyCase?: number): Promise<Verdict> {
    let failedCase: number | undefined;
    const verdict = await this.run(async (trial): Promise<Verdict> => {
      trial.onlyCase = onlyCase;
      try {
        await trial.link.start();
        await check(trial);
        return { outcome: 'passed' };
      } catch (error) {
        if (error instanceof RuleSkipped) return { outcome: 'skipped', message: error.message };
        if (!(error instanceof RuleFailure)) throw error;
        failedCase = trial.currentCase;
        return failed(error, trial.link);
      }
    });
    if (!failedCase || onlyCase !== undefined) return verdict;
    const alone = await this.judge(check, failedCase);
    return alone.outcome === 'failed' ? alone : verdict;
  }
}

async function failed(failure: RuleFailure, link: Link): Promise<Verdict> {
  const { transcript } = link;
  const hidden = transcript.length - SHOWN_MESSAGES;
  const messages = hidden > 0 ? [`(${hidden} earlier lines)`, ...transcript.slice(hidden)] : [...transcript];
  // Its last words may still be in the pipe.
  await link.kill();
  const stderr = [...link.lastLines];
  const written = failure instanceof CommandFailure && stderr.length > 0 ? `; it wrote: ${stderr.join(' | ')}` : '';
  const { message, subject, expected, got } = failure;
  return { outcome: 'failed', message: message + written, subject, expected, got, messages, stderr };
}
