// Reads a whole script, so that every mistake is found before anything runs.

import type { Site, Unit } from '@gecos/site';
import { oneOf } from '../errors.ts';
import type { Deed, Handling, Script, Sending, Step } from '../steps.ts';
import { readExpectation } from './expectations.ts';
import { handlingsOf } from './handlings.ts';
import { commandChoices, readOrders } from './orders.ts';
import { mistake, type Statement, statementsOf } from './statement.ts';
import { readTime } from './time.ts';
import { lexiconOf } from './vocabulary.ts';

const MAX_SCRIPT_CHARACTERS = 1_000_000;
/** A short line can stand for much data, and all of it is in memory before the first step. */
const MAX_SCRIPT_WORDS = 4_000_000;
const MAX_PATH_CHARACTERS = 4096;

const START = { line: 1, column: 1 };

/** What a script's first statement says. */
export interface Heading {
  unit: Unit;
  /** A person is at the typewriter, so a read waits for a line. */
  attended: boolean;
  /** A deck or a paper tape that stands on the unit, as the script names it. */
  file?: { path: string; line: number };
}

export interface Setting {
  unit: Unit;
  /** Why the device cannot be restarted, if it cannot. */
  noRestart?: string;
  /** There is a connect to repeat. */
  hasConnect?: boolean;
}

function readHeading(statement: Statement, site: Site): Heading {
  const names = oneOf(site.units.map(({ name }) => name));
  if (!statement.accept('unit')) statement.want(`'unit NAME' to begin the script, where NAME is ${names}`);
  const unit = site.units.find(({ name }) => statement.accept(name)) ?? statement.want(`a unit of the site: ${names}`);
  const takesFile = unit.type === 'card-reader' || unit.type === 'paper-tape';
  const attended = unit.type === 'typewriter' && statement.accept('attended');
  const path = takesFile && statement.accept('with') ? statement.text("a file's name", MAX_PATH_CHARACTERS) : undefined;
  if (path !== undefined && /^$|\0/.test(path)) statement.refuseLast('that is not the name of a file');
  statement.end(...(takesFile ? ['with "FILE"'] : []), ...(unit.type === 'typewriter' ? ['attended'] : []));
  return { unit, attended, file: path === undefined ? undefined : { path, line: statement.line } };
}

function readDeed(statement: Statement, setting: Setting, subject: Sending | Handling | undefined): Deed {
  const { unit, noRestart, hasConnect } = setting;
  const lexicon = lexiconOf(unit.type);
  const unjudged = { awaited: 'answer', isJudged: false } as const;
  const again = (how: 'repeat' | 'reissue') => (): Deed =>
    hasConnect ? { do: how, ...unjudged } : statement.refuseLast(`there is no connect to ${how} since the boot`);
  const others: Record<string, (statement: Statement, unit: Unit) => Deed> = {
    expect: () => readExpectation(statement, lexicon, subject),
    ...handlingsOf(unit.type),
    wait: () => ({ do: 'wait', micros: readTime(statement).micros }),
    repeat: again('repeat'),
    reissue: again('reissue'),
    restart: () => (noRestart ? statement.refuseLast(`cannot restart ${unit.name}: ${noRestart}`) : { do: 'restart' }),
  };

  const orders = readOrders(statement, lexicon);
  if (orders) return { do: 'connect', orders, ...unjudged };
  if (statement.peek() === 'unit') statement.refuse(`a script drives one unit, and this one drives ${unit.name}`);
  const choices = `its commands are ${commandChoices(lexicon)}; other lines begin with ${oneOf(Object.keys(others))}`;
  const read =
    statement.choose(others) ?? statement.refuse(`${statement.found} means nothing to a ${unit.type}; ${choices}`);
  return read(statement, unit);
}

function wordsIn(deed: Deed): number {
  const expected = deed.do === 'expect' ? deed.checks.flatMap((it) => (it.of === 'data' ? it.records : [])) : [];
  const all = deed.do === 'connect' ? deed.orders.map(({ data }) => data) : expected.map(({ words }) => words);
  return all.reduce((sum, { length }) => sum + length, 0);
}

function stepsOf(statements: Iterable<Statement>, setting: Setting): Step[] {
  const steps: Step[] = [];
  let { hasConnect } = setting;
  let subject: Sending | Handling | undefined;
  let words = 0;
  for (const statement of statements) {
    const deed = readDeed(statement, { ...setting, hasConnect }, subject);
    statement.end();
    words += wordsIn(deed);
    if (words > MAX_SCRIPT_WORDS) statement.refuse(`a script holds ${MAX_SCRIPT_WORDS} words of data at most`, 0);
    if ('isJudged' in deed) subject = deed;
    if (deed.do === 'connect' || deed.do === 'boot') hasConnect = deed.do === 'connect';
    steps.push({ line: statement.line, text: statement.wording(), deed });
  }
  return steps;
}

function statementsIn(text: string, name: string): Generator<Statement> {
  if (text.length <= MAX_SCRIPT_CHARACTERS) return statementsOf(text, name);
  throw mistake(name, START, `a script has ${MAX_SCRIPT_CHARACTERS} characters at most`);
}

/** A file that begins by naming its unit. A mistake throws a ScriptError. */
export function readScript(text: string, name: string, site: Site, noRestart?: string): Script & Heading {
  const statements = statementsIn(text, name);
  const first = statements.next();
  if (first.done)
    throw mistake(name, START, `the script is empty; begin with a line such as 'unit ${site.units[0].name}'`);
  const heading = readHeading(first.value, site);
  return { name, ...heading, steps: stepsOf(statements, { unit: heading.unit, noRestart }) };
}

/** Statements for a unit that is on the bench already. */
export function readSteps(text: string, name: string, setting: Setting): Script {
  return { name, steps: stepsOf(statementsIn(text, name), setting) };
}

/** One connect, whose status is for the caller to judge. */
export function readCommand(text: string, name: string, setting: Setting): Script {
  const { steps } = readSteps(text, name, setting);
  const deed = steps.at(0)?.deed;
  if (steps.length !== 1 || !deed || !('awaited' in deed)) {
    throw mistake(name, START, `expected one command: ${commandChoices(lexiconOf(setting.unit.type))}`);
  }
  return { name, steps: [{ ...steps[0], deed: { ...deed, isJudged: true } }] };
}
