import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { fromSigned, halves, layout, lowerHalf, octal, toSigned, upperHalf, Words } from './index.ts';

const anyWord = fc.noBias(fc.integer({ min: 0, max: 2 ** 36 - 1 }));

test('a word is two halves, and a negative half is in complement form', () => {
  expect([upperHalf(0o765432101234), lowerHalf(0o765432101234)]).toEqual([0o765432, 0o101234]);
  expect(octal(halves(-1, 5))).toBe('777777000005');
  expect(octal(halves(1, -2))).toBe('000001777776');
});

test('bit 0 is the sign', () => {
  const words = [0o377777777777, 0o400000000000, 0o777777777777, 0];
  const values = [2 ** 35 - 1, -(2 ** 35), -1, 0];
  expect(words.map(toSigned)).toEqual(values);
  expect(values.map(fromSigned)).toEqual(words);
});

test('a field anywhere in a word agrees with the same bits cut from its binary digits', () => {
  const property = fc.property(anyWord, anyWord, fc.nat(35), fc.nat(29), (word, value, first, more) => {
    const last = Math.min(35, first + more);
    const bits = (it) => it.toString(2).padStart(36, '0');
    const { field } = layout({ field: [first, last] });
    const put = (into) =>
      bits(into).slice(0, first) + bits(value).slice(35 - last + first) + bits(into).slice(last + 1);
    expect(field.get(word)).toBe(Number.parseInt(bits(word).slice(first, last + 1), 2));
    expect(bits(field.set(word, value))).toBe(put(word));
    expect(bits(field.of(value))).toBe(put(0));
  });
  fc.assert(property, { seed: 1968, numRuns: 500 });
});

test('a layout packs what it is given, and unpacks every field', () => {
  const shape = layout({ top: [0, 2], middle: [15, 20], bottom: [33, 35] });
  expect(octal(shape.pack({ top: 7, middle: 0o12 }))).toBe('700001200000');
  expect(shape.unpack(0o123456701234)).toEqual({ top: 1, middle: 0o67, bottom: 4 });
});

describe('a run of words', () => {
  test('counts characters from the left of its first word', () => {
    const words = Words.of([0o010203040506, 0o777777777777]);
    words.setCharacter(8, 0o12);
    expect([0, 2, 3, 5, 6].map((position) => words.character(position))).toEqual([1, 3, 4, 6, 0o77]);
    expect([words.upper(1), words.lower(1)]).toEqual([0o777712, 0o777777]);
  });

  test('shares storage with a view, and not with a slice', () => {
    const words = Words.of([1, 2, 3, 4]);
    words.view(1, 2).clear(1, 1);
    words.slice(0, 2).set(0, 9);
    expect(words.toArray()).toEqual([1, 2, 0, 4]);
  });

  test.each([0, 1, 48, 49, 90])('copies %i words and touches no others', (length) => {
    const values = fc.sample(anyWord, { seed: 1968, numRuns: 100 });
    const words = new Words(100);
    words.copy(3, Words.of(values), 5, length);
    expect(words.toArray()).toEqual([0, 0, 0, ...values.slice(5, 5 + length), ...new Array(97 - length).fill(0)]);
  });
});
