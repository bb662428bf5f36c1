// Maps each tape opcode to an operation, and checks that an order has the right shape for it.

import { TapeOp } from '@gecos/devices';
import { StatusOp } from '@gecos/ge600';
import { hasEmptyRecord, hasNoData, isInput, isOutput } from '@gecos/peripheral';
import type { Order } from '@gecos/protocol';

export type TapeOperation =
  | 'status'
  | 'read'
  | 'write'
  | 'mark'
  | 'erase'
  | 'forward-record'
  | 'forward-file'
  | 'back-record'
  | 'back-file'
  | 'rewind'
  | 'unload';

/**
 * A tape image has no density or mode, so the density commands only return a status, and binary, decimal and nine-track
 * transfers all pack their data the same way.
 */
const OPERATIONS: Partial<Record<number, TapeOperation>> = {
  [StatusOp.request]: 'status',
  [StatusOp.reset]: 'status',
  [TapeOp.highDensity]: 'status',
  [TapeOp.lowDensity]: 'status',
  [TapeOp.density200]: 'status',
  [TapeOp.density556]: 'status',
  [TapeOp.density800]: 'status',
  [TapeOp.density1600]: 'status',
  [TapeOp.density6250]: 'status',
  [TapeOp.readBinary]: 'read',
  [TapeOp.readDecimal]: 'read',
  [TapeOp.readNine]: 'read',
  [TapeOp.writeBinary]: 'write',
  [TapeOp.writeDecimal]: 'write',
  [TapeOp.writeNine]: 'write',
  [TapeOp.writeMark]: 'mark',
  [TapeOp.erase]: 'erase',
  [TapeOp.forwardRecord]: 'forward-record',
  [TapeOp.forwardFile]: 'forward-file',
  [TapeOp.backRecord]: 'back-record',
  [TapeOp.backFile]: 'back-file',
  [TapeOp.rewind]: 'rewind',
  [TapeOp.unload]: 'unload',
};

/** Returns what an order asks for, or undefined if its opcode is unknown or its shape is wrong for the opcode. */
export function operationOf(order: Order): TapeOperation | undefined {
  const operation = OPERATIONS[order.opcode];
  if (order.character !== undefined) return operation === 'write' && order.lengths.length === 0 ? 'mark' : undefined;
  const hasRightShape = operation === 'read' ? isInput : operation === 'write' ? isOutput : hasNoData;
  return hasRightShape(order) && !hasEmptyRecord(order) ? operation : undefined;
}

export function changesTape(operation: TapeOperation): boolean {
  return operation === 'write' || operation === 'mark' || operation === 'erase';
}

export function needsNineTracks({ opcode }: Order): boolean {
  return opcode === TapeOp.readNine || opcode === TapeOp.writeNine;
}
