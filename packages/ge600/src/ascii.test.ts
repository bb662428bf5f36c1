import fc from 'fast-check';
import { expect, test } from 'vitest';
import { packAscii, unpackAscii } from './ascii.ts';
import { Words } from './words.ts';

test('a count comes first, and then four nine-bit bytes to a word', () => {
  expect(packAscii(Buffer.from('HELLO')).toArray()).toEqual([0o000005000000, 0o110105114114, 0o117000000000]);
});

test('no text is a count alone', () => {
  expect(packAscii([]).toArray()).toEqual([0]);
  expect(unpackAscii(Words.of([0]), 0, 1)).toHaveLength(0);
});

test('a count that passes the given words is cut to them', () => {
  const words = Words.of([0o777777000000, 0o101102103104, 0o105106107110]);
  expect([...unpackAscii(words, 0, 2)]).toEqual([0o101, 0o102, 0o103, 0o104]);
});

test('ninth bits are dropped, and so is the lower half of the count word', () => {
  expect([...unpackAscii(Words.of([0o000002777777, 0o501777000000]), 0, 2)]).toEqual([0o101, 0o377]);
});

test('any bytes read back, from any place', () => {
  const property = fc.property(fc.uint8Array({ maxLength: 200 }), (bytes) => {
    const packed = packAscii(bytes).toArray();
    expect(unpackAscii(Words.of([7, ...packed, 7]), 1, packed.length)).toEqual(Uint8Array.from(bytes));
  });
  fc.assert(property, { seed: 9 });
});
