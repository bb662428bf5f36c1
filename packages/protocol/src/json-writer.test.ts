import { packWords, Words } from '@gecos/ge600';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { cases } from '../../../test/support/damage.ts';
import { writeJson } from './json-writer.ts';

const textOf = (bytes) => Buffer.from(bytes).toString();

test('plain data is written as JSON.stringify writes it', () => {
  const key = fc.string({ unit: 'binary', maxLength: 4 });
  const leaves = [fc.maxSafeInteger(), fc.double(), fc.boolean(), fc.constantFrom(null, undefined)];
  const values = [...leaves, key, fc.string(), fc.constantFrom('\ud800', '\x7f', '",', ',')];
  fc.assert(
    fc.property(fc.object({ key, values }), (data) => {
      expect(textOf(writeJson(data))).toBe(JSON.stringify(data));
    }),
    cases(1000),
  );
});

test('a count is right on each side of every power of ten', () => {
  const powers = Array.from({ length: 16 }, (_, power) => 10 ** power);
  const counts = [...powers.flatMap((power) => [power - 1, power, power + 1]), Number.MAX_SAFE_INTEGER, -0];
  expect(textOf(writeJson({ counts }))).toBe(JSON.stringify({ counts }));
});

test('words are written as their packed bytes in base64', () => {
  fc.assert(
    fc.property(fc.array(fc.noBias(fc.integer({ min: 0, max: 2 ** 36 - 1 }))), (values) => {
      const words = Words.of(values);
      const expected = { v: 1, words: Buffer.from(packWords(words)).toString('base64') };
      expect(textOf(writeJson({ v: 1 }, {}, { words }))).toBe(JSON.stringify(expected));
    }),
    cases(200),
  );
});

test('what was written stays as it is, however much is written after it', () => {
  const messages = Array.from({ length: 400 }, (_, n) => ({ n, list: ['é'.repeat(n), 'x'.repeat(n * n)], end: [] }));
  const written = messages.map((message) => writeJson(message));
  expect(written.findIndex((bytes, n) => textOf(bytes) !== JSON.stringify(messages[n]))).toBe(-1);
});
