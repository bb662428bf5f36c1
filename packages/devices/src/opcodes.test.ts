import {
  cardPunchCommand,
  dualCommand,
  multirecordCommand,
  noDataCommand,
  octal,
  recordCommand,
  StatusOp,
} from '@gecos/ge600';
import { expect, test } from 'vitest';
import { PrinterOp, PunchOp, StorageOp, TapeOp, TypewriterOp } from './index.ts';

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
