import fc from 'fast-check';
import { expect, test } from 'vitest';
import { packedBytes, packedWords, packWords, unpackWords, Words } from './index.ts';

const hex = (bytes) => Buffer.from(bytes).toString('hex');

test('words take four and a half bytes each, rounded up', () => {
  expect([0, 1, 2, 3, 320, 1040].map(packedBytes)).toEqual([0, 5, 9, 14, 1440, 4680]);
});

test('four spare bits are no word, and any more are one', () => {
  expect([0, 1, 4, 5, 6, 9, 10, 14, 15].map(packedWords)).toEqual([0, 1, 1, 1, 2, 2, 3, 3, 4]);
});

test('words are one stream of bits, nine hexadecimal digits each', () => {
  const property = fc.property(fc.array(fc.noBias(fc.integer({ min: 0, max: 2 ** 36 - 1 }))), (words) => {
    const digits = words.map((word) => word.toString(16).padStart(9, '0')).join('');
    expect(hex(packWords(Words.of(words)))).toBe(words.length % 2 ? `${digits}0` : digits);
  });
  fc.assert(property, { seed: 1968 });
});

test('any bytes unpack to words, the last filled with zeros', () => {
  const property = fc.property(fc.uint8Array({ maxLength: 40, size: 'max' }), (bytes) => {
    const groups = hex(bytes).match(/.{2,9}/g) ?? [];
    expect(unpackWords(bytes).toArray()).toEqual(groups.map((group) => Number.parseInt(group.padEnd(9, '0'), 16)));
  });
  fc.assert(property, { seed: 1968 });
});
