import { expect, test } from 'vitest';
import * as z from 'zod';
import { readYaml } from './index.ts';

const read = (text) => readYaml(text, 'x.yaml', z.any());

test.each([
  ['a: 1\nb:\u00a02\n', '2:3: U+00A0 is a no-break space'],
  ['a:\n\u00a0\u00a0b: 2\n', '2:1: U+00A0 is a no-break space'],
  ['a: 1\u202f# note\n', '1:5: U+202F is a no-break space'],
  ['a:\u30001\n', '1:3: U+3000 is a Unicode space'],
  ['a\u200b: 1\n', '1:2: U+200B is a zero-width character'],
  ['a: 1\r\n\ufeffb: 2\r\n', '2:1: U+FEFF is a byte-order mark'],
  ['a: x\u00ady\n', '1:5: U+00AD is an invisible character'],
  ['a: \u201cx\u201d\n', "1:4: U+201C is a word processor's quote"],
  ['\u2013 a\n', "1:1: U+2013 is a word processor's dash"],
  ['# note\u2028a: 1\n', '1:7: U+2028 is a Unicode line break'],
  ['{"a":"x\u00a0y"}', '1:8: U+00A0 is a no-break space'],
  ['```yaml\na: 1\n```\n', '1:1: this line is a Markdown fence'],
  ['a: 1\n  ~~~\n', '2:3: this line is a Markdown fence'],
])('%j is refused at %s', (text, message) => expect(() => read(text)).toThrow(`x.yaml:${message}`));

test('a comment may hold any of them, and the file may start with a byte-order mark', () => {
  expect(read('\ufeff# \u201cone\u201d\u00a0```\na: 1 # \u2013\u200b\n')).toEqual({ a: 1 });
});
