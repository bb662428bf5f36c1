// Compares what a page fixes with what the device did, and throws a RuleFailure that shows the difference.

import type { DeviceType } from '@gecos/devices';
import { bcdText, type Status, type Words } from '@gecos/ge600';
import type { Answer } from '@gecos/protocol';
import { octalText, statusText } from '../link/message-text.ts';
import { RuleFailure } from '../link/outcomes.ts';

const SHOWN_BEFORE = 40;
const SHOWN_AFTER = 60;
/** A time may be off by this share: the docs round a device's speed, and a device may round each record's time. */
const TIME_TOLERANCE = 0.01;

/** A field that is left out is not judged. */
export interface Expected
  extends Partial<Pick<Answer, 'order' | 'started' | 'powerOff' | 'major' | 'residue' | 'lengths'>>,
    Partial<Pick<Answer, 'characters' | 'specials' | 'micros'>> {
  status?: Status;
  data?: Words;
}

const PLAIN_FIELDS = ['order', 'major', 'started', 'powerOff', 'residue', 'lengths', 'characters', 'specials'] as const;

export function expectEqual(subject: string, expected: unknown, got: unknown): void {
  const [wanted, actual] = [expected, got].map((it) => JSON.stringify(it) ?? 'none');
  if (wanted !== actual) throw new RuleFailure(subject, wanted, actual);
}

/** Long texts are shown only around their first difference. */
export function expectText(subject: string, expected: string, got: string): void {
  if (expected === got) return;
  let at = 0;
  while (expected[at] === got[at]) at++;
  const [from, to] = [Math.max(0, at - SHOWN_BEFORE), at + SHOWN_AFTER];
  const shown = (whole: string): string =>
    `${from > 0 ? '...' : ''}${JSON.stringify(whole.slice(from, to))}${whole.length > to ? '...' : ''}`;
  throw new RuleFailure(from > 0 ? `${subject}, from byte ${from}` : subject, shown(expected), shown(got));
}

function expectData(subject: string, expected: Words, got: Words): void {
  let at = 0;
  while (at < expected.length && at < got.length && expected.get(at) === got.get(at)) at++;
  if (at === expected.length && at === got.length) return;
  const shown = (data: Words): string => {
    const rest = data.view(at, Math.min(3, data.length - at));
    return rest.length > 0 ? `${octalText(rest)} "${bcdText(rest)}"` : 'no more words';
  };
  throw new RuleFailure(`${subject}, at word ${at + 1} of its data`, shown(expected), shown(got));
}

export function expectAnswer(type: DeviceType, answer: Answer, expected: Expected): void {
  const subject = `the answer to connect ${answer.number}`;
  const { status, data, micros } = expected;
  const differences: [string, string][] = PLAIN_FIELDS.filter((field) => expected[field] !== undefined)
    .map((field): [string, string] => [
      `${field} ${JSON.stringify(expected[field])}`,
      `${field} ${JSON.stringify(answer[field])}`,
    ])
    .concat(status ? [[statusText(type, status), statusText(type, answer)]] : [])
    .filter(([wanted, got]) => wanted !== got);
  if (micros !== undefined && Math.abs(answer.micros - micros) > TIME_TOLERANCE * micros)
    differences.push([`micros ${Math.round(micros)}`, `micros ${answer.micros}`]);
  const side = (index: number): string => differences.map((it) => it[index]).join(' and ');
  if (differences.length > 0) throw new RuleFailure(subject, side(0), side(1));
  if (data) expectData(subject, data, answer.data);
}

/** Returns what a repeat of this answer must hold. */
export function sameAs(answer: Answer): Expected {
  const { major, substatus, order, started, powerOff, residue, lengths, characters, specials, micros, data } = answer;
  const status = { major, substatus };
  return { status, order, started, powerOff, residue, lengths, characters, specials, micros, data };
}
