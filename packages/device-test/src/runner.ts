// Runs a script's steps on a bench, and stops at the first that does not go as written.

import { isDeepStrictEqual } from 'node:util';
import { RefusedError } from '@gecos/bus';
import { Major } from '@gecos/ge600';
import { printable } from '@gecos/media';
import type { ActionResult, Answer } from '@gecos/protocol';
import type { Unit } from '@gecos/site';
import type { Bench, Reply } from './bench.ts';
import { ExpectationError, SilenceError } from './errors.ts';
import { breachOfProtocol, isTime, judge, type Miss } from './judge.ts';
import type { Check, Deed, Handling, Script, Sending, Step } from './steps.ts';
import { paperText, quoted, recordsOf, replyText, timeText, wordsText } from './wording.ts';

export interface Workplace {
  bench: Bench;
  unit: Unit;
  attended: boolean;
  /** Throws the device's memory away, and starts it again from its files. */
  restart(): void;
}

/** A step that went as written. */
export interface StepReport {
  line: number;
  text: string;
  /** What came of it, a line each, for a person. */
  notes: string[];
  answer?: Answer;
}

type Outcome = Pick<StepReport, 'notes' | 'answer'>;

const SHOWN_PAPER_CHARACTERS = 400;

const unmet = (expected: string, came: string): ExpectationError =>
  new ExpectationError(`expected ${expected}; got ${came}`);

export class Runner {
  private readonly place: Workplace;
  /** What has come of the last connect, and of the last action. */
  private reply: Reply = 'no answer';
  private result: ActionResult = {};
  private decks = 0;

  constructor(place: Workplace) {
    this.place = place;
  }

  async boot(): Promise<void> {
    await this.handle({ do: 'boot', isJudged: false });
  }

  /** It throws an ExpectationError or a SilenceError that names the line. */
  async run({ name, steps }: Script, report: (step: StepReport) => void = () => {}): Promise<void> {
    for (const step of steps) report({ line: step.line, text: step.text, ...(await this.take(step, name)) });
  }

  private async take({ deed, line }: Step, name: string): Promise<Outcome> {
    try {
      return await this.carryOut(deed);
    } catch (error) {
      if (!(error instanceof ExpectationError || error instanceof SilenceError)) throw error;
      const Kind = error instanceof ExpectationError ? ExpectationError : SilenceError;
      throw new Kind(printable(`${name}:${line}: ${error.message}`));
    }
  }

  private async carryOut(deed: Deed): Promise<Outcome> {
    if ('awaited' in deed) return this.send(deed);
    if ('isJudged' in deed) return this.handle(deed);
    if (deed.do === 'wait') this.place.bench.at += deed.micros;
    else if (deed.do === 'restart') this.place.restart();
    else {
      for (const check of deed.checks) {
        const miss = await this.check(check);
        if (miss) throw unmet(miss.expected ?? check.wording, miss.came);
      }
    }
    return { notes: [] };
  }

  private async send(deed: Sending): Promise<Outcome> {
    const { bench, unit } = this.place;
    const earlier = deed.do !== 'connect' && typeof this.reply === 'object' ? this.reply : undefined;
    const reply = await (deed.do === 'connect'
      ? bench.connect(deed.orders, deed.awaited)
      : bench.repeat(deed.do === 'reissue', deed.awaited));
    this.reply = reply;
    const came = replyText(unit.type, reply);
    if (typeof reply === 'string') return { notes: [came] };

    const breach = breachOfProtocol(bench.last?.orders ?? [], reply);
    if (breach) throw unmet('an answer that the IOC would take', `${came}, but ${breach}`);
    if (earlier && !isSameAnswer(earlier, reply)) {
      const before = replyText(unit.type, earlier);
      throw unmet(`the first answer again, ${before}`, before === came ? 'one that differs from it' : came);
    }
    if (!earlier && !deed.isJudged && reply.major !== Major.ready) throw unmet('ready, since no status is named', came);
    return { notes: [came, ...recordsOf(reply).map((words) => wordsText(words))], answer: reply };
  }

  private async handle(deed: Handling): Promise<Outcome> {
    this.result = await this.perform(deed);
    const { error, reel } = this.result;
    if (error === undefined) return { notes: reel ? [`reel ${reel}`] : [] };
    if (!deed.isJudged) throw unmet('it to be done', `error ${quoted(error)}`);
    return { notes: [`error ${quoted(error)}`] };
  }

  private perform(deed: Handling): Promise<ActionResult> {
    const { bench, attended } = this.place;
    switch (deed.do) {
      case 'act':
        return bench.act(deed.action);
      case 'fence':
        return bench.fence();
      case 'boot':
        return bench.boot(attended);
      case 'deck':
        return bench.stack(`deck ${++this.decks}`, Buffer.from(`${deed.lines.join('\n')}\n`));
      case 'type':
        return bench.type(deed.typed);
    }
  }

  private async check(check: Check): Promise<Miss | undefined> {
    const { bench, unit } = this.place;
    switch (check.of) {
      case 'error': {
        const { error } = this.result;
        if (error === undefined) return { came: 'no error' };
        return error.includes(check.text) ? undefined : { came: `error ${quoted(error)}` };
      }
      case 'special': {
        const at = await bench.special(check.isDue);
        if (check.isDue === (at !== undefined)) return undefined;
        return { came: at === undefined ? 'none' : `one at ${timeText(at)}` };
      }
      case 'time':
        return isTime(bench.at, check.time) ? undefined : { came: `time ${timeText(bench.at)}` };
      case 'paper':
        return this.checkPaper(check.text);
      default:
        return judge(check, this.reply, unit.type);
    }
  }

  private async checkPaper(expected: string): Promise<Miss | undefined> {
    let paper: string;
    try {
      paper = await this.place.bench.paper();
    } catch (error) {
      if (error instanceof RefusedError) return { came: `error ${quoted(error.message)}` };
      throw error;
    }
    if (paper === expected) return undefined;
    let same = 0;
    while (paper[same] === expected[same]) same++;
    const from = same === 0 ? 0 : expected.lastIndexOf('\n', same - 1) + 1;
    const shown = (text: string): string => paperText(text.slice(from, from + SHOWN_PAPER_CHARACTERS));
    const line = expected.slice(0, from).split('\n').length;
    return { expected: `paper ${shown(expected)}${line > 1 ? ` from line ${line} on` : ''}`, came: shown(paper) };
  }
}

/** A key that is undefined does not survive a device's record, and is no difference. */
function isSameAnswer(a: Answer, b: Answer): boolean {
  const plain = (answer: Answer): unknown => JSON.parse(JSON.stringify({ ...answer, data: answer.data.toArray() }));
  return isDeepStrictEqual(plain(a), plain(b));
}
