import { expect, test } from 'vitest';
import { COMMAND_WORDS, commandOperand } from './mnemonics.ts';

test.each([
  ['FSR', 3, 0o440000020003],
  ['BSR', 64, 0o460000020000],
  ['RDIC', 1, 0o250000002400],
  ['RDIC', 2, 0o250000060002],
  ['WPRE', 10, 0o300000060012],
  ['WTYP', 2, 0o130000000002],
  ['WFM', 0o17, 0o150000101700],
])('%s %d', (name, value, word) => {
  expect(commandOperand(name).word(value)).toBe(word);
});

test('a tape transfer, a rewind and a seek take no operand', () => {
  expect(['RTB', 'REW', 'SDIA'].filter(commandOperand)).toEqual([]);
});

test("the typewriter's write before a read has a count of 2", () => {
  expect(COMMAND_WORDS.WTYPR).toBe(0o130000000002);
});
