import { expect, test } from 'vitest';
import { readPaper } from './read-paper.ts';

/** It answers with three characters at most, and prints `more` after each answer. */
async function read(paper, more, from, to) {
  let printed = paper;
  const ask = async (range) => {
    const text = printed.slice(range.from, range.to).slice(0, 3);
    const { length } = printed;
    printed += more;
    return { text, next: Math.min(range.from, length) + text.length, length };
  };
  const texts = [];
  for await (const { text } of readPaper(ask, from, to)) texts.push(text);
  return texts;
}

test.each([
  [0, undefined, ['ABC', 'DEF', 'G']],
  [1, 5, ['BCD', 'E']],
  [5, 99, ['FG']],
  [7, undefined, []],
  [9, undefined, []],
  [2, 2, []],
])('ABCDEFG from %i to %s is read as %j, whatever is printed meanwhile', async (from, to, texts) => {
  expect(await read('ABCDEFG', '', from, to)).toEqual(texts);
  expect(await read('ABCDEFG', 'XXXX', from, to)).toEqual(texts);
});
