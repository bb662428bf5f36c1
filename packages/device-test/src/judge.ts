// Whether an answer is what was expected, and if not, what came. Nothing here talks to a device.

import type { DeviceType } from '@gecos/devices';
import { bcdText, counted, isWrite, total } from '@gecos/ge600';
import type { Answer, Order } from '@gecos/protocol';
import type { Reply } from './bench.ts';
import type { AnswerCheck, Data, Time } from './steps.ts';
import { recordsOf, replyText, textsOf, wordsText } from './wording.ts';

export interface Miss {
  /** Present where it says more than the script's own words. */
  expected?: string;
  came: string;
}

/** A time is right to the last digit that was written. */
export function isTime(micros: number, time: Time): boolean {
  return Math.abs(micros - time.micros) <= time.precision / 2;
}

const amount = (records: number): string => (records === 0 ? 'no data' : counted(records, 'record'));

function judgeData(expected: Data[], answer: Answer): Miss | undefined {
  const came = recordsOf(answer);
  const texts = textsOf(answer);
  if (came.length !== expected.length) {
    const first = came.length > 0 ? `, the first ${wordsText(came[0])}` : '';
    return { expected: amount(expected.length), came: amount(came.length) + first };
  }
  for (const [index, { words, characters }] of expected.entries()) {
    if (texts[index] === bcdText(words, 0, characters) || bcdText(came[index]) === bcdText(words)) continue;
    const shared = Math.min(words.length, came[index].length);
    let at = 0;
    while (at < shared && words.get(at) === came[index].get(at)) at++;
    return {
      expected: `${wordsText(words, at)} at word ${at + 1} of record ${index + 1}`,
      came: wordsText(came[index], at),
    };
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
      return isTime(answer.micros, check.time);
    case 'cause':
      return answer.remark?.cause?.includes(check.text) ?? false;
  }
}

export function judge(check: AnswerCheck, reply: Reply, type: DeviceType): Miss | undefined {
  if (check.of === 'reply' || typeof reply === 'string') {
    return check.of === 'reply' && check.reply === reply ? undefined : { came: replyText(type, reply) };
  }
  if (check.of === 'data') return judgeData(check.records, reply);
  return holds(check, reply) ? undefined : { came: replyText(type, reply) };
}

/** Why an IOC would drop this answer, if it would. */
export function breachOfProtocol(orders: readonly Order[], answer: Answer): string | undefined {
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
