// Parses the checks of an `expect` statement.

import { CHARACTERS_PER_WORD, MAX_RECORD_COUNT, MAX_TRANSFER_WORDS } from '@gecos/ge600';
import { MAX_TEXT_CHARACTERS } from '@gecos/protocol';
import { oneOf } from '../errors.ts';
import {
  type Check,
  type ConnectDirective,
  type Expectation,
  isMediumCheck,
  type OperatorDirective,
} from '../steps.ts';
import { readRecords } from './data.ts';
import { MEDIUM_CLAUSES } from './media.ts';
import type { ScriptStatement } from './statement.ts';
import { readTime } from './time.ts';
import type { Vocabulary } from './vocabulary.ts';

export const PAPER_MARKS = { LF: '\n', CR: '\r', FF: '\f', TAB: '\t' };

function paper(statement: ScriptStatement, { type }: Vocabulary): Check {
  if (type !== 'printer' && type !== 'typewriter') statement.failAtLast('only a printer or a typewriter has paper');
  let text = '';
  do {
    text +=
      statement.acceptText() ?? statement.choose(PAPER_MARKS) ?? statement.failExpecting('"TEXT", LF, CR, FF or TAB');
    statement.accept(',');
  } while (!statement.isEnded);
  return { of: 'paper', text };
}

function words(statement: ScriptStatement): Check {
  const lengths: number[] = [];
  do lengths.push(statement.integer("a record's length", 0, MAX_TRANSFER_WORDS));
  while (/^\d+$|^0o/.test(statement.peek()));
  return { of: 'words', lengths };
}

const CLAUSES: Record<string, (statement: ScriptStatement, vocabulary: Vocabulary) => Check> = {
  'any status': () => ({ of: 'any status' }),
  'power off': () => ({ of: 'flag', flag: 'powerOff', value: true }),
  refused: () => ({ of: 'flag', flag: 'started', value: false }),
  started: () => ({ of: 'flag', flag: 'started', value: true }),
  residue: (it) => ({ of: 'count', field: 'residue', value: it.integer('the residue', 0, MAX_RECORD_COUNT) }),
  characters: (it) => ({ of: 'count', field: 'characters', value: it.integer('a count', 0, CHARACTERS_PER_WORD - 1) }),
  words,
  data: (it) => ({ of: 'data', records: readRecords(it) }),
  'no data': () => ({ of: 'data', records: [] }),
  took: (it) => ({ of: 'took', time: readTime(it) }),
  cause: (it) => ({ of: 'cause', text: it.text('a part of the cause', MAX_TEXT_CHARACTERS) }),
  working: () => ({ of: 'reply', reply: 'working' }),
  'no answer': () => ({ of: 'reply', reply: 'no answer' }),
  error: (it) => ({ of: 'error', text: it.acceptText() ?? '' }),
  special: () => ({ of: 'special', isDue: true }),
  'no special': () => ({ of: 'special', isDue: false }),
  time: (it) => ({ of: 'time', time: readTime(it) }),
  paper,
};

function readCheck(statement: ScriptStatement, vocabulary: Vocabulary): Check {
  const [, major, substatus] = statement.match(/^\(?([01][0-7])\/([0-7]{2})\)?$/) ?? [];
  if (major) return { of: 'status', major: Number.parseInt(major, 8), substatus: Number.parseInt(substatus, 8) };
  const status =
    statement.choose(vocabulary.statuses) ?? (statement.accept('busy') && vocabulary.statuses['device busy']);
  if (status) return { of: 'status', ...status };
  const clauses: typeof CLAUSES = { ...CLAUSES, ...MEDIUM_CLAUSES[vocabulary.type] };
  const clause = statement.choose(clauses);
  if (clause) return clause(statement, vocabulary);
  const statuses = oneOf([...Object.keys(vocabulary.statuses), 'a code such as 02/01']);
  return statement.fail(
    `cannot expect ${statement.found}; a ${vocabulary.type}'s statuses are ${statuses}; or expect ${oneOf(Object.keys(clauses))}`,
  );
}

/** Marks the connect or action that a check refers to. Returns an error message if the check cannot apply to it. */
function bind(check: Check, subject: ConnectDirective | OperatorDirective | undefined): string | undefined {
  if (check.of === 'special' || check.of === 'time' || check.of === 'paper' || isMediumCheck(check)) return undefined;
  if (check.of === 'error') {
    if (!subject || 'awaited' in subject) return "must follow an operator's action";
    subject.hasExpectedOutcome = true;
    return undefined;
  }
  if (!subject || !('awaited' in subject)) return 'must follow a command';
  if (subject.awaited !== 'answer' || (check.of === 'reply' && subject.hasExpectations)) {
    return "does not go with what is already expected; 'repeat' or 'reissue' fetches a late answer";
  }
  subject.hasExpectations = true;
  if (check.of === 'reply') subject.awaited = check.reply;
  const isPowerOff = check.of === 'flag' && check.flag === 'powerOff';
  subject.hasExpectedOutcome ||= isPowerOff || ['status', 'any status', 'reply'].includes(check.of);
  return undefined;
}

/** `subject` is the last connect or action before the statement. `noMedium` is why the medium cannot be read. */
export function readExpectation(
  statement: ScriptStatement,
  vocabulary: Vocabulary,
  subject: ConnectDirective | OperatorDirective | undefined,
  noMedium: string | undefined,
): Expectation {
  const checks: Expectation['checks'] = [];
  do {
    const start = statement.taken;
    const check = readCheck(statement, vocabulary);
    if (noMedium && isMediumCheck(check)) statement.fail(`cannot read the medium: ${noMedium}`, start);
    const objection = bind(check, subject);
    if (objection)
      statement.fail(`'${check.of === 'data' ? 'data' : statement.sourceText(start)}' ${objection}`, start);
    checks.push({ ...check, sourceText: statement.sourceText(start) });
    statement.accept(',');
  } while (!statement.isEnded);
  return { do: 'expect', checks };
}
