// A client's side of the bus: its questions, its waits for news, and its own real I/O. On a simulated clock each of
// them holds time still until the client has reacted, which is what makes an embedded run the same every time.

import { type Cancel, Client, NoAnswerError, RefusedError } from '@gecos/bus';
import { type InstallationConnection, InstallationError, unlessAborted } from '@gecos/installation';
import { LONGEST_OUTAGE_MS, type News, newsTopic, type Query } from '@gecos/protocol';
import type { RunOutput } from './run-output.ts';

const SILENCE_NOTICE_MS = 10_000;

export class ClientSession {
  readonly line: InstallationConnection;
  /** Ends whatever is being waited for: the line has failed, or the client has been interrupted. */
  signal: AbortSignal;
  readonly close: Cancel;
  private readonly client: Client;
  private readonly heard = new Set<News['kind']>();
  private silence: { patienceMs: number; output?: Pick<RunOutput, 'notice'> } | undefined;
  private wake: (() => void) | undefined;

  constructor(line: InstallationConnection, interrupt?: AbortSignal, onNews?: (news: News) => void) {
    this.line = line;
    this.signal = line.failed;
    if (interrupt) this.heed(interrupt);
    this.client = new Client(line.bus, line.clock, line.client);
    this.close = line.bus.subscribe(newsTopic, (news) => {
      onNews?.(news);
      if (isReasonToAsk(news)) this.rouse(news.kind);
    });
  }

  /** Ends the present wait for news, or the next, as news of this kind would. */
  rouse(kind: News['kind']): void {
    this.heard.add(kind);
    this.wake?.();
  }

  /** From now on this interrupts a wait, in place of any earlier one. */
  heed(interrupt: AbortSignal): void {
    this.signal = AbortSignal.any([interrupt, this.line.failed]);
  }

  /** From now on, a question with no patience of its own waits this long. `output` is told once of each long silence. */
  waitOutSilence(patienceMs: number, output?: Pick<RunOutput, 'notice'>): void {
    this.silence = { patienceMs, output };
  }

  async ask<Question, Reply>(query: Query<Question, Reply>, question: Question, patienceMs?: number): Promise<Reply> {
    const silence = patienceMs === undefined ? this.silence : { patienceMs };
    const tell = (): void => silence?.output?.notice('the processor does not answer; waiting for it');
    const cancelNotice = silence?.output && this.line.clock.after(SILENCE_NOTICE_MS, tell);
    try {
      return await this.client.ask(query, question, { signal: this.signal, patienceMs: silence?.patienceMs });
    } catch (error) {
      if (!(error instanceof NoAnswerError || error instanceof RefusedError)) throw error;
      throw new InstallationError(error.message, { cause: error });
    } finally {
      cancelNotice?.();
    }
  }

  /** Asks a unit, and waits for one that is silent for as long as the processor of a run does. */
  askUnit<Question, Reply>(query: Query<Question, Reply>, question: Question): Promise<Reply> {
    return this.ask(query, question, LONGEST_OUTAGE_MS);
  }

  /** Sends a question once, and takes no notice of the answer. */
  tell<Question, Reply>(query: Query<Question, Reply>, question: Question): void {
    this.line.bus.publish(query.topic, { client: this.line.client, number: 0, question });
  }

  /** Waits until there has been news since the last such wait, or it is time to ask anyway. Gives the kinds of news. */
  async nextNews(): Promise<News['kind'][]> {
    const { clock, pollMs } = this.line;
    let cancelPoll: Cancel | undefined;
    const woken = new Promise<void>((resolve) => {
      this.wake = () => {
        resolve();
        clock.standStill(woken);
      };
      if (this.heard.size > 0) resolve();
      else cancelPoll = clock.after(pollMs, this.wake);
    });
    try {
      await unlessAborted(woken, this.signal);
      return [...this.heard];
    } finally {
      cancelPoll?.();
      this.wake = undefined;
      this.heard.clear();
    }
  }

  /** Waits for something in the real world, such as a file or a slow pipe. */
  outside<Result>(promise: Promise<Result>): Promise<Result> {
    const wait = unlessAborted(promise, this.signal);
    this.line.clock.standStill(wait);
    return wait;
  }
}

/** Whether `ask` failed because the service was silent. */
export function isNoAnswer(error: unknown): boolean {
  return error instanceof InstallationError && error.cause instanceof NoAnswerError;
}

/** The service's refusal, if that is why `ask` failed. */
export function refusalOf(error: unknown): RefusedError | undefined {
  return error instanceof InstallationError && error.cause instanceof RefusedError ? error.cause : undefined;
}

function isReasonToAsk(news: News): boolean {
  return news.kind !== 'job' || news.job.state === 'ended';
}
