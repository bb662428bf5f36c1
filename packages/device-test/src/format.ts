// Formats a device's replies in the syntax that a script would use to expect them.

import { type DeviceType, statusName } from '@gecos/devices';
import { bcdText, CHARACTERS_PER_WORD, octal, type Words } from '@gecos/ge600';
import type { Answer } from '@gecos/protocol';
import { PAPER_MARKS } from './script/expectations.ts';
import type { Reply } from './unit-driver.ts';

const SHOWN_WORDS = 4;
const SHOWN_CHARACTERS = 84;

export const quoteText = (text: string): string => `"${text.replaceAll('"', '""')}"`;

export function timeText(micros: number): string {
  if (micros >= 1e6) return `${micros / 1e6} s`;
  return micros >= 1000 ? `${micros / 1000} ms` : `${micros} us`;
}

function statusText(type: DeviceType, { major, substatus, powerOff }: Answer): string {
  const code = `${octal(major, 2)}/${octal(substatus, 2)}`;
  return `${powerOff ? 'power off' : statusName(type, major, substatus)} (${code})`;
}

export function replyText(type: DeviceType, reply: Reply): string {
  if (typeof reply === 'string') return reply;
  const { started, residue, lengths, characters, micros, remark } = reply;
  const parts = [
    statusText(type, reply),
    !started && 'refused',
    residue > 0 && `residue ${residue}`,
    lengths.length > 0 && `words ${lengths.join(' ')}`,
    characters > 0 && `characters ${characters}`,
    micros > 0 && `took ${timeText(micros)}`,
    remark?.cause && `cause ${quoteText(remark.cause)}`,
  ];
  return parts.filter(Boolean).join(', ');
}

/** Splits an answer's data into the records that were read. */
export function recordsOf({ lengths, data }: Answer): Words[] {
  let end = 0;
  return (data.length > 0 ? lengths : []).map((length) => {
    end += length;
    return data.view(end - length, length);
  });
}

/** Returns each record as text. The last is cut to the number of characters that the answer reports. */
export function textsOf(answer: Answer): string[] {
  const unused = (CHARACTERS_PER_WORD - answer.characters) % CHARACTERS_PER_WORD;
  return recordsOf(answer).map((words, index, { length }) =>
    bcdText(words, 0, words.length * CHARACTERS_PER_WORD - (index === length - 1 ? unused : 0)),
  );
}

/** Formats the first few words from index `from`, in octal and as text. */
export function wordsText(words: Words, from = 0): string {
  const rest = words.view(from, Math.max(words.length - from, 0));
  if (rest.length === 0) return 'the end of the record';
  const digits = rest
    .view(0, SHOWN_WORDS)
    .toArray()
    .map((word) => octal(word));
  const text = bcdText(rest, 0, Math.min(rest.length * CHARACTERS_PER_WORD, SHOWN_CHARACTERS)).trimEnd();
  return `${digits.join(' ')}${rest.length > SHOWN_WORDS ? ' ...' : ''} ${quoteText(text)}`;
}

export function paperText(paper: string): string {
  const marks = Object.entries(PAPER_MARKS);
  const pieces = paper.match(/[\n\r\f\t]|[^\n\r\f\t]+/g) ?? [''];
  return pieces.map((piece) => marks.find(([, mark]) => mark === piece)?.[0] ?? quoteText(piece)).join(' ');
}
