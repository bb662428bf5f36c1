import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { Words } from '@gecos/ge600';
import { expect, test } from 'vitest';
import { temporaryFolder } from '../../../../test/support/folders.ts';
import { BlockImage, diskFolder } from '../index.ts';

const SHAPE = { wordsPerBlock: 2, blocks: 0x10000 };
const HEADER = ['47424c4b', '01000000', '02000000', '00000100'].join('');

function placeHolding(hex) {
  const place = diskFolder(temporaryFolder()).place('a.disc');
  if (hex !== undefined) writeFileSync(place.label, Buffer.from(hex, 'hex'));
  return place;
}

test('an image is its header, then blocks of two words in nine bytes, made up with zeros', () => {
  const place = placeHolding();
  const image = new BlockImage(place, SHAPE);
  image.write(1, 2, Words.of([0x123456789, 0xabcdef012, 0xfffffffff]));
  image.close();
  expect(readFileSync(place.label).toString('hex')).toBe(
    [HEADER, '000000000000000000', '123456789abcdef012', 'fffffffff000000000'].join(''),
  );
});

test('blocks past the end of the file read as zeros, and reading does not lengthen it', () => {
  const place = placeHolding(`${HEADER}123456789abcdef012`);
  const image = new BlockImage(place, SHAPE);
  expect(image.read(0, 5).toArray()).toEqual([0x123456789, 0xabcdef012, 0, 0, 0]);
  expect(image.read(60_000, 2).toArray()).toEqual([0, 0]);
  image.close();
  expect(statSync(place.label).size).toBe(25);
});

test('a header that was cut short is finished', () => {
  const place = placeHolding(HEADER.slice(0, 12));
  new BlockImage(place, SHAPE).close();
  expect(readFileSync(place.label).toString('hex')).toBe(HEADER);
});

test.each([
  ['a later format', HEADER.replace('01', '02'), /a\.disc: written in format 2 by a later gecos/],
  ['another block size', HEADER.replace('02', '40'), /a\.disc: not an image of 65536 blocks of 2 words/],
  ['some other file', '68656c6c6f', /a\.disc: not an image/],
])('%s is refused and left as it is', (_, hex, message) => {
  const place = placeHolding(hex);
  expect(() => new BlockImage(place, SHAPE)).toThrow(message);
  expect(readFileSync(place.label).toString('hex')).toBe(hex);
});
