import { expect, test } from 'vitest';
import { commandCount, isDual, isWrite, movesData } from './index.ts';

test('only multirecord and no-data commands have a count, and 0 means 64', () => {
  const commands = [0o250000060003, 0o440000020000, 0o340000000002, 0o120000040014, 0o150000100000];
  expect(commands.map(commandCount)).toEqual([3, 64, 1, 1, 1]);
  expect(commands.map(movesData)).toEqual([true, false, true, true, false]);
});

test('a count of 2 announces a second command only on a single record', () => {
  expect([0o340000000002, 0o250000060002, 0o440000020002].map(isDual)).toEqual([true, false, false]);
});

test('the opcode tells output from input', () => {
  expect([0o10, 0o11, 0o13, 0o15, 0o30, 0o31, 0o33].every(isWrite)).toBe(true);
  expect([0o01, 0o02, 0o03, 0o05, 0o25].some(isWrite)).toBe(false);
});
