// Data control words (DCWs), and the function that walks a list of them. The processor walks a list to learn which
// words to send with a connect, and the IOC walks it again to scatter and gather. Both use `walkDcws`, so they cannot
// disagree.

import { MAX_DCWS, MAX_TRANSFER_WORDS } from './limits.ts';
import type { MemoryLimits } from './mailboxes.ts';
import { layout, type Word } from './word.ts';

export const dcw = layout({ address: [0, 17], type: [22, 23], tally: [24, 35] });

export const DcwType = {
  /** Move the words, and end the record. */
  iotd: 0,
  /** Move the words, and go on to the next DCW. */
  iotp: 1,
  /** Go on with the list at the address. */
  tdcw: 2,
  /** Skip words without touching core: a read drops them, and a write sends zeros. Then go on to the next DCW. */
  iontp: 3,
} as const;

/** The most words that one DCW can count. A tally of 0 means this many. */
export const MAX_TALLY = 4096;

export function makeDcw(type: number, address: number, tally: number): Word {
  return dcw.address.of(address) + dcw.type.of(type) + dcw.tally.of(tally);
}

export const iotd = (address: number, tally: number): Word => makeDcw(DcwType.iotd, address, tally);
export const iotp = (address: number, tally: number): Word => makeDcw(DcwType.iotp, address, tally);
export const iontp = (tally: number): Word => makeDcw(DcwType.iontp, 0, tally);
export const tdcw = (address: number): Word => makeDcw(DcwType.tdcw, address, 0);

/** A decoded IOTD, IOTP or IONTP. Its addresses are absolute. */
export interface Piece {
  type: number;
  address: number;
  length: number;
  /** The address of the next DCW. */
  next: number;
}

export type ListFault = 'outside-memory' | 'two-tdcws' | 'too-long';

export interface DcwList {
  /** The DCWs of all the complete records, in order. An IOTD ends each record. */
  pieces: Piece[];
  /** The number of words in each complete record. */
  lengths: number[];
  words: number;
  /** Why the walk stopped early. The record that it stopped in is left out of the list. */
  fault?: ListFault;
}

export interface ListStart {
  first: Word;
  next: number;
  limits: MemoryLimits;
}

export type Fetch = (address: number) => Word;

/**
 * Follows a DCW list for a number of records. It fetches nothing outside the limits, and stops even if the list loops.
 */
export function walkDcws(start: ListStart, records: number, fetch: Fetch): DcwList {
  const { lower, upper } = start.limits;
  const list: DcwList = { pieces: [], lengths: [], words: 0 };
  let word = start.first;
  let next = start.next;
  let wholePieces = 0;
  let recordWords = 0;
  let afterTdcw = false;

  const fail = (fault: ListFault): DcwList => {
    list.pieces.length = wholePieces;
    list.fault = fault;
    return list;
  };

  for (let passed = 0; passed < MAX_DCWS; passed++) {
    const type = dcw.type.get(word);
    const address = lower + dcw.address.get(word);
    if (type === DcwType.tdcw) {
      if (afterTdcw) return fail('two-tdcws');
      next = address;
    } else {
      const length = dcw.tally.get(word) || MAX_TALLY;
      if (type !== DcwType.iontp && address + length > upper) return fail('outside-memory');
      recordWords += length;
      if (list.words + recordWords > MAX_TRANSFER_WORDS) return fail('too-long');
      list.pieces.push({ type, address, length, next });
    }
    if (type === DcwType.iotd) {
      list.words += recordWords;
      if (list.lengths.push(recordWords) === records) return list;
      wholePieces = list.pieces.length;
      recordWords = 0;
    }
    afterTdcw = type === DcwType.tdcw;
    if (next < lower || next >= upper) return fail('outside-memory');
    word = fetch(next++);
  }
  return fail('too-long');
}

/**
 * Returns the start of the list at an absolute address. An address outside the limits becomes a TDCW to it, so that
 * `walkDcws` reports the error.
 */
export function listAt(address: number, limits: MemoryLimits, fetch: Fetch): ListStart {
  const inside = address >= limits.lower && address < limits.upper;
  return { first: inside ? fetch(address) : tdcw(address - limits.lower), next: address + 1, limits };
}
