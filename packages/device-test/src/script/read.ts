// Parses a whole script, so that every mistake is found before anything runs.

import type { Words } from '@gecos/ge600';
import type { Site, Unit } from '@gecos/site';
import { oneOf } from '../errors.ts';
import type { Obstacles } from '../harness.ts';
import type { Check, ConnectDirective, Directive, OperatorDirective, Script, ScriptStep } from '../steps.ts';
import { MAX_SCRIPT_WORDS, TOO_MUCH_DATA } from './data.ts';
import { readExpectation } from './expectations.ts';
import { operatorStatementsOf } from './operator.ts';
import { commandChoices, readOrders } from './orders.ts';
import { type ScriptStatement, scriptError, statementsOf } from './statement.ts';
import { readTime } from './time.ts';
import { vocabularyOf } from './vocabulary.ts';

const MAX_SCRIPT_CHARACTERS = 1_000_000;
const MAX_PATH_CHARACTERS = 4096;

const START = { line: 1, column: 1 };

/** The `unit` statement that begins a script. */
export interface Heading {
  unit: Unit;
  /** A person is at the typewriter, so a read waits for a line. */
  attended: boolean;
  /** The deck or paper tape to load on the unit. The path is as the script wrote it. */
  file?: { path: string; line: number };
}

export interface ParseContext {
  unit: Unit;
  /** A statement that meets one of these is a mistake, unless it comes after `allow skips`. */
  obstacles?: Obstacles;
  /** A connect has been sent since the boot, so `repeat` and `reissue` are allowed. */
  hasConnect?: boolean;
}

function readHeading(statement: ScriptStatement, site: Site): Heading {
  const names = oneOf(site.units.map(({ name }) => name));
  if (!statement.accept('unit')) statement.failExpecting(`'unit NAME' to begin the script, where NAME is ${names}`);
  const unit =
    site.units.find(({ name }) => statement.accept(name)) ?? statement.failExpecting(`a unit of the site: ${names}`);
  const takesFile = unit.type === 'card-reader' || unit.type === 'paper-tape';
  const attended = unit.type === 'typewriter' && statement.accept('attended');
  const path = takesFile && statement.accept('with') ? statement.text("a file's name", MAX_PATH_CHARACTERS) : undefined;
  if (path !== undefined && /^$|\0/.test(path)) statement.failAtLast('that is not the name of a file');
  statement.end(...(takesFile ? ['with "FILE"'] : []), ...(unit.type === 'typewriter' ? ['attended'] : []));
  return { unit, attended, file: path === undefined ? undefined : { path, line: statement.line } };
}

function readDirective(
  statement: ScriptStatement,
  context: ParseContext,
  subject: ConnectDirective | OperatorDirective | undefined,
): Directive {
  const { unit, obstacles: { restart: noRestart, medium: noMedium } = {}, hasConnect } = context;
  const vocabulary = vocabularyOf(unit.type);
  const defaults = { awaited: 'answer', hasExpectedOutcome: false } as const;
  const again = (how: 'repeat' | 'reissue') => (): Directive =>
    hasConnect ? { do: how, ...defaults } : statement.failAtLast(`there is no connect to ${how} since the boot`);
  const others: Record<string, (statement: ScriptStatement, unit: Unit) => Directive> = {
    expect: () => readExpectation(statement, vocabulary, subject, noMedium),
    ...operatorStatementsOf(unit.type),
    wait: () => ({ do: 'wait', micros: readTime(statement).micros }),
    repeat: again('repeat'),
    reissue: again('reissue'),
    restart: () => (noRestart ? statement.failAtLast(`cannot restart ${unit.name}: ${noRestart}`) : { do: 'restart' }),
    'allow skips': () => ({ do: 'allow skips' }),
  };

  const orders = readOrders(statement, vocabulary);
  if (orders) return { do: 'connect', orders, ...defaults };
  if (statement.peek() === 'unit') statement.fail(`a script drives one unit, and this one drives ${unit.name}`);
  const choices = `its commands are ${commandChoices(vocabulary)}; other lines begin with ${oneOf(Object.keys(others))}`;
  const read =
    statement.choose(others) ?? statement.fail(`${statement.found} means nothing to a ${unit.type}; ${choices}`);
  return read(statement, unit);
}

function recordsIn(check: Check): Words[] {
  if (check.of === 'reel') return check.items.flatMap((it) => (it.type === 'record' ? [it.data] : []));
  return check.of === 'data' ? check.records.map(({ words }) => words) : [];
}

function wordsIn(directive: Directive): number {
  const expected = directive.do === 'expect' ? directive.checks.flatMap(recordsIn) : [];
  const all = directive.do === 'connect' ? directive.orders.map(({ data }) => data) : expected;
  return all.reduce((sum, { length }) => sum + length, 0);
}

function stepsOf(statements: Iterable<ScriptStatement>, context: ParseContext): ScriptStep[] {
  const steps: ScriptStep[] = [];
  let { hasConnect, obstacles } = context;
  let subject: ConnectDirective | OperatorDirective | undefined;
  let words = 0;
  for (const statement of statements) {
    const directive = readDirective(statement, { ...context, hasConnect, obstacles }, subject);
    statement.end();
    words += wordsIn(directive);
    if (words > MAX_SCRIPT_WORDS) statement.fail(TOO_MUCH_DATA, 0);
    if (directive.do === 'allow skips') obstacles = undefined;
    if ('hasExpectedOutcome' in directive) subject = directive;
    if (directive.do === 'connect' || directive.do === 'boot') hasConnect = directive.do === 'connect';
    steps.push({ line: statement.line, text: statement.sourceText(), directive });
  }
  return steps;
}

function statementsIn(text: string, name: string): Generator<ScriptStatement> {
  if (text.length <= MAX_SCRIPT_CHARACTERS) return statementsOf(text, name);
  throw scriptError(name, START, `a script has ${MAX_SCRIPT_CHARACTERS} characters at most`);
}

/** Parses a script that begins with a `unit` statement. Throws a ScriptError on a mistake. */
export function readScript(text: string, name: string, site: Site, obstacles?: Obstacles): Script & Heading {
  const statements = statementsIn(text, name);
  const first = statements.next();
  if (first.done)
    throw scriptError(name, START, `the script is empty; begin with a line such as 'unit ${site.units[0].name}'`);
  const heading = readHeading(first.value, site);
  return { name, ...heading, steps: stepsOf(statements, { unit: heading.unit, obstacles }) };
}

/** Parses further statements for a unit that is already under test. */
export function readSteps(text: string, name: string, context: ParseContext): Script {
  return { name, steps: stepsOf(statementsIn(text, name), context) };
}

/** Parses a single command. Any status passes, because the caller checks the answer. */
export function readCommand(text: string, name: string, context: ParseContext): Script {
  const { steps } = readSteps(text, name, context);
  const directive = steps.at(0)?.directive;
  if (steps.length !== 1 || !directive || !('awaited' in directive)) {
    throw scriptError(name, START, `expected one command: ${commandChoices(vocabularyOf(context.unit.type))}`);
  }
  return { name, steps: [{ ...steps[0], directive: { ...directive, hasExpectedOutcome: true } }] };
}
