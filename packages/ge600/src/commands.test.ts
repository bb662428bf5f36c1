import { expect, test } from 'vitest';
import {
  cardPunchCommand,
  commandCount,
  dualCommand,
  isDual,
  isWrite,
  movesData,
  multirecordCommand,
  noDataCommand,
  octal,
  PrinterOp,
  PunchOp,
  recordCommand,
  StatusOp,
  StorageOp,
  TapeOp,
  TypewriterOp,
} from './index.ts';

test.each([
  ['REQS', '000000020001', noDataCommand(StatusOp.request)],
  ['RESS', '400000020001', noDataCommand(StatusOp.reset)],
  ['SDIA', '340000000002', dualCommand(StorageOp.seek)],
  ['a disc read of 10 records', '250000060012', multirecordCommand(StorageOp.read, 10)],
  ['RTB', '050000000000', recordCommand(TapeOp.readBinary)],
  ['WTD', '140000000000', recordCommand(TapeOp.writeDecimal)],
  ['BSR 3', '460000020003', noDataCommand(TapeOp.backRecord, 3)],
  ['FSR 64', '440000020000', noDataCommand(TapeOp.forwardRecord, 64)],
  ['WEF', '550000020001', noDataCommand(TapeOp.writeMark)],
  ['REWS', '720000020001', noDataCommand(TapeOp.unload)],
  ['WPRE', '300000000000', recordCommand(PrinterOp.printEdited)],
  ['WCD', '120000040014', cardPunchCommand(PunchOp.punchDecimal)],
  ['a write and then a read', '130000000002', dualCommand(TypewriterOp.write)],
])('%s is %s', (_, expected, word) => {
  expect(octal(word)).toBe(expected);
});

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
