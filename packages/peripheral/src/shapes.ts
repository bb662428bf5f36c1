// The shapes that an order can have. A device refuses one whose shape does not suit its opcode.

import { StatusOp, total } from '@gecos/ge600';
import type { Order } from '@gecos/protocol';

export function hasNoData({ lengths, data, character }: Order): boolean {
  return lengths.length === 0 && data.length === 0 && character === undefined;
}

/** Request status or reset status, which every device takes. */
export function asksStatus(order: Order): boolean {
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
