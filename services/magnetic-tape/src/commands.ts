// What each opcode asks of a handler, and the shape that its order must have.

import { TapeOp } from '@gecos/devices';
import { StatusOp } from '@gecos/ge600';
import { hasEmptyRecord, hasNoData, isInput, isOutput } from '@gecos/peripheral';
import type { Order } from '@gecos/protocol';

export type Operation =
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

/** An image has no density and no mode: the density commands only give a status, and the three modes pack alike. */
const OPERATIONS: Partial<Record<number, Operation>> = {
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

/** What an order asks for, or nothing if its opcode is unknown or its shape does not suit the opcode. */
export function operationOf(order: Order): Operation | undefined {
  const operation = OPERATIONS[order.opcode];
  if (order.character !== undefined) return operation === 'write' && order.lengths.length === 0 ? 'mark' : undefined;
  const suits = operation === 'read' ? isInput : operation === 'write' ? isOutput : hasNoData;
  return suits(order) && !hasEmptyRecord(order) ? operation : undefined;
}

export function changesTape(operation: Operation): boolean {
  return operation === 'write' || operation === 'mark' || operation === 'erase';
}

export function needsNineTracks({ opcode }: Order): boolean {
  return opcode === TapeOp.readNine || opcode === TapeOp.writeNine;
}
