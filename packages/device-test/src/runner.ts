// Runs a script's steps against a unit, and stops at the first step that fails.

import { isDeepStrictEqual } from 'node:util';
import { RefusedError } from '@gecos/bus';
import { Major } from '@gecos/ge600';
import { type Mount, printable } from '@gecos/media';
import { diskFolder } from '@gecos/media/node';
import type { ActionResult, Answer } from '@gecos/protocol';
import type { Unit } from '@gecos/site';
import { checkAnswer, type Mismatch, matchesTime, protocolViolation } from './check-answer.ts';
import { ExpectationError, SilenceError } from './errors.ts';
import { paperText, quoteText, recordsOf, replyText, timeText, wordsText } from './format.ts';
import type { Harness, Obstacles } from './harness.ts';
import { Medium } from './medium.ts';
import {
  type Check,
  type ConnectDirective,
  type Directive,
  type Expectation,
  isMediumCheck,
  type OperatorDirective,
  type Script,
} from './steps.ts';
import type { Reply, UnitDriver } from './unit-driver.ts';

export interface RunnerDependencies {
  driver: UnitDriver;
  unit: Unit;
  attended: boolean;
  harness: Harness;
  obstacles: Obstacles;
  mounts: readonly Mount[];
}

/** The report of a step that passed. */
export interface StepReport {
  line: number;
  text: string;
  /** The step's result, as lines to show to the user. */
  notes: string[];
  answer?: Answer;
  /** Why the statement, or its check of the medium, was left out. */
  skipped?: string;
}

type Outcome = Pick<StepReport, 'notes' | 'answer' | 'skipped'>;

const SHOWN_PAPER_CHARACTERS = 400;

const expectationError = (expected: string, actual: string): ExpectationError =>
  new ExpectationError(`expected ${expected}; got ${actual}`);

const skipped = (why: string): Outcome => ({ notes: [`skipped: ${why}`], skipped: why });

export class Runner {
  private readonly deps: RunnerDependencies;
  /** The results of the last connect and of the last operator action, which `expect` checks. */
  private reply: Reply = 'no answer';
  private result: ActionResult = {};
  private decks = 0;
  private readonly medium: Medium | undefined;

  constructor(deps: RunnerDependencies) {
    const { harness, unit, mounts } = deps;
    this.deps = deps;
    if (harness.folder !== undefined) this.medium = new Medium(diskFolder(harness.folder), unit, mounts);
  }

  async boot(): Promise<void> {
    await this.withPlaceInErrors(undefined, async () => {
      await this.deps.harness.start?.();
      return this.operate({ do: 'boot', hasExpectedOutcome: false });
    });
  }

  /** Throws an ExpectationError or a SilenceError that names the failing line. */
  async run({ name, steps }: Script, report: (step: StepReport) => void = () => {}): Promise<void> {
    for (const { line, text, directive } of steps) {
      report({ line, text, ...(await this.withPlaceInErrors({ file: name, line }, () => this.execute(directive))) });
    }
  }

  private async withPlaceInErrors(
    place: { file: string; line: number } | undefined,
    work: () => Promise<Outcome>,
  ): Promise<Outcome> {
    const { harness } = this.deps;
    try {
      const outcome = await work();
      harness.failed?.throwIfAborted();
      return outcome;
    } catch (error) {
      if (!(error instanceof ExpectationError || error instanceof SilenceError)) throw error;
      const Kind = error instanceof ExpectationError ? ExpectationError : SilenceError;
      const lines = (await harness.lastLines?.()) ?? [];
      const written = lines.length > 0 ? `; it wrote: ${lines.join(' | ')}` : '';
      throw new Kind(printable(`${place ? `${place.file}:${place.line}: ` : ''}${error.message}${written}`), place);
    }
  }

  private async execute(directive: Directive): Promise<Outcome> {
    const { driver, harness, obstacles } = this.deps;
    if ('awaited' in directive) return this.send(directive);
    if ('hasExpectedOutcome' in directive) return this.operate(directive);
    if (directive.do === 'expect') return this.expect(directive);
    if (directive.do === 'wait') driver.at += directive.micros;
    if (directive.do === 'restart') {
      if (obstacles.restart) return skipped(obstacles.restart);
      await harness.restart();
    }
    return { notes: [] };
  }

  private async expect({ checks }: Expectation): Promise<Outcome> {
    for (const check of checks) {
      const mismatch = await this.check(check);
      if (mismatch) throw expectationError(mismatch.expected ?? check.sourceText, mismatch.actual);
    }
    const noMedium = checks.some(isMediumCheck) && this.deps.obstacles.medium;
    return noMedium ? skipped(noMedium) : { notes: [] };
  }

  private async send(directive: ConnectDirective): Promise<Outcome> {
    const { driver, unit } = this.deps;
    const earlier = directive.do !== 'connect' && typeof this.reply === 'object' ? this.reply : undefined;
    const reply = await (directive.do === 'connect'
      ? driver.connect(directive.orders, directive.awaited)
      : driver.repeat(directive.do === 'reissue', directive.awaited));
    this.reply = reply;
    const actual = replyText(unit.type, reply);
    if (typeof reply === 'string') return { notes: [actual] };

    const violation = protocolViolation(driver.last?.orders ?? [], reply);
    if (violation) throw expectationError('an answer that the IOC would take', `${actual}, but ${violation}`);
    if (earlier && !isSameAnswer(earlier, reply)) {
      const before = replyText(unit.type, earlier);
      throw expectationError(
        `the first answer again, ${before}`,
        before === actual ? 'one that differs from it' : actual,
      );
    }
    if (!earlier && !directive.hasExpectedOutcome && reply.major !== Major.ready)
      throw expectationError('ready, since no status is named', actual);
    return { notes: [actual, ...recordsOf(reply).map((words) => wordsText(words))], answer: reply };
  }

  private async operate(directive: OperatorDirective): Promise<Outcome> {
    this.result = await this.perform(directive);
    const { error, reel } = this.result;
    if (this.medium && error === undefined && directive.do === 'act' && directive.action.do === 'mount')
      this.medium.reel = reel ?? directive.action.reel;
    if (error === undefined) return { notes: reel ? [`reel ${reel}`] : [] };
    if (!directive.hasExpectedOutcome) throw expectationError('it to be done', `error ${quoteText(error)}`);
    return { notes: [`error ${quoteText(error)}`] };
  }

  private perform(directive: OperatorDirective): Promise<ActionResult> {
    const { driver, attended } = this.deps;
    switch (directive.do) {
      case 'act':
        return driver.act(directive.action);
      case 'fence':
        return driver.fence();
      case 'boot':
        this.medium?.noteBoot();
        return driver.boot(attended);
      case 'deck':
        return driver.stack(`deck ${++this.decks}`, Buffer.from(`${directive.lines.join('\n')}\n`));
      case 'type':
        return driver.type(directive.typed);
    }
  }

  private async check(check: Check): Promise<Mismatch | undefined> {
    const { driver, unit } = this.deps;
    switch (check.of) {
      case 'error': {
        const { error } = this.result;
        if (error === undefined) return { actual: 'no error' };
        return error.includes(check.text) ? undefined : { actual: `error ${quoteText(error)}` };
      }
      case 'special': {
        const at = await driver.special(check.isDue);
        if (check.isDue === (at !== undefined)) return undefined;
        return { actual: at === undefined ? 'none' : `one at ${timeText(at)}` };
      }
      case 'time':
        return matchesTime(driver.at, check.time) ? undefined : { actual: `time ${timeText(driver.at)}` };
      case 'paper':
        return this.checkPaper(check.text);
      case 'cards':
      case 'frames':
      case 'reel':
        // A copy of the last connect may still be on its way, and a faulty device would run it.
        await driver.drain();
        return this.medium?.check(check);
      default:
        return checkAnswer(check, this.reply, unit.type);
    }
  }

  private async checkPaper(expected: string): Promise<Mismatch | undefined> {
    let paper: string;
    try {
      paper = await this.deps.driver.paper();
    } catch (error) {
      if (error instanceof RefusedError) return { actual: `error ${quoteText(error.message)}` };
      throw error;
    }
    if (paper === expected) return undefined;
    let same = 0;
    while (paper[same] === expected[same]) same++;
    const from = same === 0 ? 0 : expected.lastIndexOf('\n', same - 1) + 1;
    const shown = (text: string): string => paperText(text.slice(from, from + SHOWN_PAPER_CHARACTERS));
    const line = expected.slice(0, from).split('\n').length;
    return { expected: `paper ${shown(expected)}${line > 1 ? ` from line ${line} on` : ''}`, actual: shown(paper) };
  }
}

/** Compares answers as JSON, because a device's stored record drops the keys whose value is undefined. */
function isSameAnswer(a: Answer, b: Answer): boolean {
  const plain = (answer: Answer): unknown => JSON.parse(JSON.stringify({ ...answer, data: answer.data.toArray() }));
  return isDeepStrictEqual(plain(a), plain(b));
}
