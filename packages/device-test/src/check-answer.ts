// Compares a device's answer with what a script expects, and with the protocol. These are pure functions.

import type { DeviceType } from '@gecos/devices';
import { bcdText, counted, isWrite, total, type Words } from '@gecos/ge600';
import type { Answer, Order } from '@gecos/protocol';
import { recordsOf, replyText, textsOf, wordsText } from './format.ts';
import type { AnswerCheck, Data, Time } from './steps.ts';
import type { Reply } from './unit-driver.ts';

export interface Mismatch {
  /** Describes what was expected, if that is more precise than the script's own text. */
  expected?: string;
  actual: string;
}

/** A time matches if it is correct to the last digit that the script wrote. */
export function matchesTime(micros: number, time: Time): boolean {
  return Math.abs(micros - time.micros) <= time.precision / 2;
}

const amount = (records: number): string => (records === 0 ? 'no data' : counted(records, 'record'));

/** Describes the first word in which two records differ. */
export function differingWords(expected: Words, actual: Words, record: string): Mismatch {
  const shared = Math.min(expected.length, actual.length);
  let at = 0;
  while (at < shared && expected.get(at) === actual.get(at)) at++;
  return { expected: `${wordsText(expected, at)} at word ${at + 1} of ${record}`, actual: wordsText(actual, at) };
}

function checkData(expected: Data[], answer: Answer): Mismatch | undefined {
  const actual = recordsOf(answer);
  const texts = textsOf(answer);
  if (actual.length !== expected.length) {
    const first = actual.length > 0 ? `, the first ${wordsText(actual[0])}` : '';
    return { expected: amount(expected.length), actual: amount(actual.length) + first };
  }
  for (const [index, { words, characters }] of expected.entries()) {
    if (texts[index] === bcdText(words, 0, characters) || bcdText(actual[index]) === bcdText(words)) continue;
    return differingWords(words, actual[index], `record ${index + 1}`);
  }
  return undefined;
}

function holds(check: Exclude<AnswerCheck, { of: 'data' | 'reply' }>, answer: Answer): boolean {
  switch (check.of) {
    case 'any status':
      return true;
    case 'status':
      return answer.major === check.major && answer.substatus === (check.substatus ?? answer.substatus);
    case 'flag':
      return answer[check.flag] === check.value;
    case 'count':
      return answer[check.field] === check.value;
    case 'words':
      return (answer.lengths.join() || '0') === check.lengths.join();
    case 'took':
      return matchesTime(answer.micros, check.time);
    case 'cause':
      return answer.remark?.cause?.includes(check.text) ?? false;
  }
}

export function checkAnswer(check: AnswerCheck, reply: Reply, type: DeviceType): Mismatch | undefined {
  if (check.of === 'reply' || typeof reply === 'string') {
    return check.of === 'reply' && check.reply === reply ? undefined : { actual: replyText(type, reply) };
  }
  if (check.of === 'data') return checkData(check.records, reply);
  return holds(check, reply) ? undefined : { actual: replyText(type, reply) };
}

/** Returns the reason why an IOC would drop this answer, or undefined if the answer is valid. */
export function protocolViolation(orders: readonly Order[], answer: Answer): string | undefined {
  const order = orders.at(answer.order);
  if (!order) return 'it tells of a second order, and the connect has one';
  if (answer.residue > order.count) return `its residue is ${answer.residue}, and the count was ${order.count}`;
  if (order.lengths.length === 0) return undefined;
  if (answer.lengths.some((length, index) => !(length <= order.lengths[index]))) {
    return `it moved ${answer.lengths.join(' ')} words, and the order was for ${order.lengths.join(' ')}`;
  }
  const words = total(answer.lengths);
  if (isWrite(order.opcode) || answer.data.length === words) return undefined;
  return `its lengths come to ${words} words, and its data has ${answer.data.length}`;
}
