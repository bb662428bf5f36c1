// Makes the orders that rules send. Text is in the protocol page's character set, and a number among it is one code.

import { Bcd, packCodes, type Status, StatusOp, toBcd, Words } from '@gecos/ge600';
import type { Order } from '@gecos/protocol';

export const status = (major: number, substatus: number): Status => ({ major, substatus });

export const READY = status(0, 0);
export const BAD_OPCODE = status(5, 1);

type Piece = string | number;

const codesOf = (pieces: readonly Piece[]): number[] =>
  pieces.flatMap((it) => (typeof it === 'string' ? toBcd(it) : it));

/** A record whose last word is filled with blanks. */
export const text = (...pieces: Piece[]): Words => packCodes(codesOf(pieces));

/** A record whose last word is filled with code 17, which an edited record drops. */
export const edited = (...pieces: Piece[]): Words => packCodes(codesOf(pieces), Bcd.ignore);

export const words = (...values: number[]): Words => Words.of(values);

export const joined = (records: readonly Words[]): Words => Words.of(records.flatMap((it) => it.toArray()));

export const noData = (opcode: number, count = 1): Order => ({ opcode, count, lengths: [], data: words() });

export const input = (opcode: number, ...lengths: number[]): Order => ({ ...noData(opcode, lengths.length), lengths });

export function output(opcode: number, ...records: Words[]): Order {
  return { opcode, count: records.length, lengths: records.map((it) => it.length), data: joined(records) };
}

export const oneCharacter = (opcode: number, character: number): Order => ({ ...noData(opcode), character });

export const REQUEST_STATUS = noData(StatusOp.request);

/** No type of device has this opcode. */
export const UNKNOWN = noData(0o27);

export const repeated = <Item>(count: number, item: Item): Item[] => new Array<Item>(count).fill(item);

export const upTo = (last: number): number[] => Array.from({ length: last }, (_, index) => index + 1);

/** The text of a numbered card, line or block. It is one word. */
export const itemText = (item: number): string => `ITEM${String(item).padStart(2, '0')}`;

export const itemRecords = (items: readonly number[]): Words[] => items.map((item) => text(itemText(item)));
