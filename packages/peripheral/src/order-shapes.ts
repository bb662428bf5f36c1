// Tests of an order's shape: no data, input or output. A device refuses an order whose shape is wrong for its opcode.

import { StatusOp, total } from '@gecos/ge600';
import type { Order } from '@gecos/protocol';

export function hasNoData({ lengths, data, character }: Order): boolean {
  return lengths.length === 0 && data.length === 0 && character === undefined;
}

/** Returns true for request status and reset status, which every device accepts. */
export function isStatusRequest(order: Order): boolean {
  return (order.opcode === StatusOp.request || order.opcode === StatusOp.reset) && hasNoData(order);
}

export function isInput({ count, lengths, data, character }: Order): boolean {
  return lengths.length === count && data.length === 0 && character === undefined;
}

export function isOutput({ count, lengths, data, character }: Order): boolean {
  return lengths.length === count && data.length === total(lengths) && character === undefined;
}

export function hasEmptyRecord({ lengths }: Order): boolean {
  return lengths.includes(0);
}
