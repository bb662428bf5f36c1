// Types lines on the console. Nothing tells when a reply is over, so a script's lines are paced by the paper.

import { DEFAULT_PATIENCE_MS } from '@gecos/bus';
import { type Speed, unlessAborted } from '@gecos/installation';
import { keyboardQuery, MAX_TEXT_CHARACTERS } from '@gecos/protocol';
import type { RunOutput } from './run-output.ts';
import { type ClientSession, isNoAnswer, refusalOf } from './session.ts';

/** A question holds the typewriter for 30 seconds, and a line that was typed just before it waits behind it. */
const UNREAD_MS = 45_000;
/** How long a reply may take to begin, and the pause that ends it. */
const REPLY_MS = 2000;
const PAUSE_MS = 500;
/** A busy console never pauses. */
const MAX_PAUSES = 20;
/** A full line, at the 15 characters a second of 1968. */
const LINE_MS = 5500;

type Output = Pick<RunOutput, 'console' | 'error'>;

export interface InputLines {
  lines: AsyncIterable<string> | Iterable<string>;
  /** True if a person types the lines, and false if a script supplies them. */
  isPerson: boolean;
}

export class ConsoleInput {
  /** A script's line has been given to the typewriter, and has yet to show on its paper. */
  isWaiting = false;
  /** The wait for one of those was given up. */
  hasGivenUp = false;
  private readonly session: ClientSession;
  private readonly output: Output;
  private readonly lineMs: number;
  private onPaper = (): void => {};
  private count = 0;
  /** How the last line will look on the paper. */
  private echo = '';
  private hasReply = true;

  constructor(session: ClientSession, output: Output, speed: Speed) {
    this.session = session;
    this.output = output;
    this.lineMs = speed === 'max' ? 0 : LINE_MS / speed;
  }

  /** Shows what the typewriter has typed. */
  see(text: string): void {
    this.output.console(text);
    const isEcho = this.isWaiting && text.includes(this.echo);
    if (isEcho) this.isWaiting = false;
    if (!this.isWaiting) this.hasReply = !isEcho || !text.endsWith(this.echo);
    this.onPaper();
  }

  /** Resolves when the lines have ended and, for a script, so has the reply to the last. */
  async typeAll(unit: string, { lines, isPerson }: InputLines): Promise<void> {
    for await (const line of lines) {
      this.echo = `${line.toUpperCase().trimEnd()}\n`;
      this.isWaiting = !isPerson;
      const refusal = await this.type(unit, line);
      if (refusal) this.output.error(`gecos: ${refusal}`);
      while (this.isWaiting && !refusal) {
        if (await this.paperMoves(UNREAD_MS)) continue;
        this.output.error(`gecos: ${unit} has not read '${line}' yet`);
        this.hasGivenUp = true;
        break;
      }
      this.isWaiting = false;
    }
    if (isPerson || this.count === 0) return;
    const endMs = performance.now() + MAX_PAUSES * (PAUSE_MS + this.lineMs);
    while (performance.now() < endMs && (await this.paperMoves(this.hasReply ? PAUSE_MS : REPLY_MS)));
  }

  /** Gives the reason if the line is refused. */
  private async type(unit: string, line: string): Promise<string | undefined> {
    // No message could carry it to the typewriter, to be refused there.
    if (line.length > MAX_TEXT_CHARACTERS) return `${unit}: a line of ${line.length} characters is too long`;
    try {
      const id = `${this.session.line.client}-${++this.count}`;
      await this.session.ask(keyboardQuery(unit), { id, line }, DEFAULT_PATIENCE_MS);
      return undefined;
    } catch (error) {
      const refusal = refusalOf(error);
      if (refusal) return refusal.message;
      if (!isNoAnswer(error)) throw error;
      this.hasGivenUp = true;
      return `${unit} does not answer, so '${line}' may not have been typed`;
    }
  }

  private async paperMoves(ms: number): Promise<boolean> {
    let timer: ReturnType<typeof setTimeout> | undefined;
    const moved = new Promise<boolean>((resolve) => {
      this.onPaper = () => resolve(true);
      timer = setTimeout(() => resolve(false), ms + this.lineMs);
    });
    try {
      return await unlessAborted(moved, this.session.signal);
    } finally {
      clearTimeout(timer);
    }
  }
}
