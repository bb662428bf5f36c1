// Parses a script's command into the order that the IOC would send. A named command accepts only the operands that suit
// it. `opcode` accepts any, so that a script can test how a device refuses a bad command.

import type { ScriptOperand } from '@gecos/devices';
import {
  Bcd,
  discAddress,
  drumAddress,
  type Field,
  MAX_RECORD_COUNT,
  MAX_TRANSFER_WORDS,
  NO_WORDS,
  seekWord,
  total,
  WORD_SPAN,
  Words,
} from '@gecos/ge600';
import type { Order } from '@gecos/protocol';
import { oneOf } from '../errors.ts';
import { readRecords } from './data.ts';
import type { ScriptStatement } from './statement.ts';
import type { Vocabulary } from './vocabulary.ts';

type Operands = Omit<Order, 'opcode'>;

const REPEATS = ['times', 'time', 'records', 'record', 'marks', 'mark'];
const RECORDS = ['records', 'record', 'cards', 'card'];
const WORDS = ['words', 'word'];

function sixBits(statement: ScriptStatement, what: string): number {
  const [, digits] =
    statement.match(/^(?:0o)?([0-7]{1,2})$/) ?? statement.failExpecting(`${what} in octal, from 00 to 77`);
  return Number.parseInt(digits, 8);
}

function repeats(statement: ScriptStatement): Operands {
  const operands = { count: 1, lengths: [], data: NO_WORDS };
  if (statement.isCommandEnded) return operands;
  if (!REPEATS.includes(statement.peek(1)))
    statement.failExpecting('a count such as 3 times, since this command moves no data');
  const count = statement.integer('a count', 1, MAX_RECORD_COUNT);
  statement.accept(...REPEATS);
  return { ...operands, count };
}

function room(statement: ScriptStatement, usualWords: number): Operands {
  let count = 1;
  if (RECORDS.includes(statement.peek(1))) {
    count = statement.integer('a count', 1, MAX_RECORD_COUNT);
    statement.accept(...RECORDS);
    statement.accept('of');
  }
  const most = Math.floor(MAX_TRANSFER_WORDS / count);
  let words = Math.min(usualWords, most);
  if (!statement.isCommandEnded) {
    if (!WORDS.includes(statement.peek(1)))
      statement.failExpecting('the room, such as 14 words or 3 records of 14 words');
    words = statement.integer('the room for a record', 1, most);
    statement.accept(...WORDS);
  }
  return { count, lengths: Array(count).fill(words), data: NO_WORDS };
}

function output(statement: ScriptStatement, fill: number): Operands {
  if (statement.accept('character')) {
    return { count: 1, lengths: [], data: NO_WORDS, character: sixBits(statement, 'a character') };
  }
  const records = readRecords(statement, fill).map(({ words }) => words.toArray());
  if (records.some((it) => it.length === 0)) statement.failAtLast('a record has one word at least; " " is a blank one');
  return { count: records.length, lengths: records.map((it) => it.length), data: Words.of(records.flat()) };
}

const { zone, disc, track, segment } = discAddress;
const { band, block } = drumAddress;
const { blockCount: blocks, address } = seekWord;

function seek(statement: ScriptStatement, { type }: Vocabulary): Operands {
  const fields: Record<string, Field> =
    type === 'disc' ? { zone, disc, track, segment, address, blocks } : { band, block, address, blocks };
  const [digits] = statement.match(/^[0-7]{12}$/) ?? [];
  let word = digits ? Number.parseInt(digits, 8) : undefined;
  while (word === undefined || !statement.isCommandEnded) {
    const name = statement.peek();
    const field = statement.choose(fields);
    if (field) word = field.set(word ?? 0, statement.integer(`the ${name}`, 0, field.get(WORD_SPAN - 1)));
    else if (statement.accept('fill')) word = seekWord.fill.set(word ?? 0, 1);
    else
      statement.failExpecting(
        oneOf([...Object.keys(fields).map((it) => `${it} N`), 'fill', 'a word of 12 octal digits']),
      );
    statement.accept(',');
  }
  return { count: 1, lengths: [1], data: Words.of([word]) };
}

/** Infers the kind of operand that follows `opcode NN`, by looking ahead. */
function operandAhead(statement: ScriptStatement): ScriptOperand {
  if (statement.isCommandEnded) return 'none';
  const unit = /^(\d{1,11}|0o\d+)$/.test(statement.peek()) ? statement.peek(1) : '';
  if (unit === 'times' || unit === 'time') return 'none';
  return [...RECORDS, ...WORDS].includes(unit) ? 'room' : 'data';
}

function readOrder(statement: ScriptStatement, vocabulary: Vocabulary): Order | undefined {
  const command = statement.accept('opcode')
    ? { opcode: sixBits(statement, 'an opcode'), operand: operandAhead(statement) }
    : statement.choose(vocabulary.commands);
  if (!command) return undefined;
  const readers: Record<ScriptOperand, () => Operands> = {
    none: () => repeats(statement),
    room: () => room(statement, vocabulary.room),
    data: () => output(statement, Bcd.blank),
    edited: () => output(statement, Bcd.ignore),
    seek: () => seek(statement, vocabulary),
  };
  return { opcode: command.opcode, ...readers[command.operand]() };
}

export const commandChoices = (vocabulary: Vocabulary): string => oneOf([...vocabulary.commandNames, 'opcode NN']);

/** Returns the one or two orders of a connect, or undefined if the statement is not a command. */
export function readOrders(statement: ScriptStatement, vocabulary: Vocabulary): Order[] | undefined {
  const first = readOrder(statement, vocabulary);
  if (!first || !statement.accept('then')) return first && [first];
  const orders = [first, readOrder(statement, vocabulary) ?? statement.failExpecting(commandChoices(vocabulary))];
  // The extra word allows for a seek address, which goes in a mailbox and does not count towards the limit.
  const words = total(orders.flatMap((order) => order.lengths));
  if (words > MAX_TRANSFER_WORDS + 1) statement.fail(`one connect moves ${MAX_TRANSFER_WORDS} words at most`, 0);
  return orders;
}
