import { octal, type Words } from '@gecos/ge600';

const WORDS_PER_LINE = 8;

/** Formats memory in octal. A line that repeats the one before it is omitted, and a star marks the next line shown. */
export function dumpLines(memory: Words, from: number, to: number): string[] {
  const lines: string[] = [];
  let last = '';
  let mark = ' ';
  for (let at = from; at < to; at += WORDS_PER_LINE) {
    const words = memory.view(at, Math.min(WORDS_PER_LINE, to - at)).toArray();
    const text = words.map((word) => octal(word)).join(' ');
    const isRepeat = text === last && at + WORDS_PER_LINE < to;
    if (!isRepeat) lines.push(`${octal(at, 6)}${mark} ${text}`);
    mark = isRepeat ? '*' : ' ';
    last = text;
  }
  return lines;
}
