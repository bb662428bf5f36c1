import { expect, test } from 'vitest';
import {
  channelIndex,
  halves,
  iontp,
  iotd,
  iotp,
  memoryLimits,
  packListMailbox,
  readAhead,
  storeExtract,
  Words,
} from './index.ts';

const limits = { lower: 1024, upper: 2048 };

/** A program whose list, at 10, gathers words 100-101 and 200, with a skip between. */
function ahead(primary, second = primary, operand = 0) {
  const core = Words.of(Array.from({ length: 2048 }, (_, address) => address));
  core.setAll(1034, [iotp(100, 2), iontp(7), iotd(200, 1)]);
  core.set(1044, iotd(300, 5));
  return readAhead(core, { primary, second, operand, firstDcw: core.get(1034), list: packListMailbox(1035, limits) });
}

test('a write takes the rest of its list and its data from core', () => {
  const { extract } = ahead(0o150000000000);
  expect(extract.words.toArray()).toEqual([iontp(7), iotd(200, 1), 1124, 1125, 1224]);
  expect(extract.spans.map((span) => [span.address, span.length])).toEqual([
    [1035, 2],
    [1124, 2],
    [1224, 1],
  ]);
});

test('a read takes only its list, and a command without data takes nothing', () => {
  expect(ahead(0o050000000000).extract.spans).toEqual([{ address: 1035, length: 2 }]);
  expect(ahead(0o700000020001).extract.spans).toEqual([]);
});

test('a seek has no list, so the first list belongs to its transfer', () => {
  expect(ahead(0o340000000002, 0o250000000000).steps.map((step) => step.list?.lengths)).toEqual([undefined, [10]]);
});

test('the read after a write to the typewriter finds its list through secondary mailbox 4', () => {
  const { steps } = ahead(0o130000000002, 0o030000000000, halves(1044, 0));
  expect(steps.map((step) => step.list.lengths)).toEqual([[10], [5]]);
});

test('an extract is stored in its spans and nowhere else', () => {
  const core = new Words(6);
  storeExtract(core, {
    spans: [
      { address: 4, length: 1 },
      { address: 1, length: 2 },
    ],
    words: Words.of([7, 8, 9]),
  });
  expect(core.toArray()).toEqual([0, 8, 9, 0, 7, 0]);
});

test.each([
  [0, 1024],
  [5120, 65536],
  [0, 262144],
  [261120, 262144],
])('a mailbox holds the memory limits %i and %i', (lower, upper) => {
  expect(memoryLimits(packListMailbox(0o777777, { lower, upper }))).toEqual({ lower, upper });
});

test('the index of a channel is 256 for each IOC and 4 for each channel', () => {
  expect(channelIndex(3, 15)).toBe(828);
});
