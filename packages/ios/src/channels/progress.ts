// These functions advance an entry's mailbox images past what a connect has done, so the next connect does not repeat
// it.

import { commandCount, commandWord, type DcwList, DcwType, listAt, makeDcw, total, type Words } from '@gecos/ge600';
import type { IoEntry } from '../tables/io-tables.ts';

/**
 * Advances the entry by `words` along the last connect's DCW list, or to the next DCW string if that uses up the list.
 */
export function advancePastWords(core: Words, entry: IoEntry, list: DcwList, words: number): void {
  let left = words;
  for (const { type, address, length, next } of list.pieces) {
    if (left < length) {
      entry.firstDcw = makeDcw(type, type === DcwType.iontp ? 0 : address - entry.limits.lower + left, length - left);
      entry.nextDcw = next;
      return;
    }
    left -= length;
  }
  startListAt(core, entry, list.pieces[list.pieces.length - 1].next);
}

export function startListAt(core: Words, entry: IoEntry, address: number): void {
  const start = listAt(address, entry.limits, (at) => core.get(at));
  entry.firstDcw = start.first;
  entry.nextDcw = start.next;
}

/** Advances the entry past the records that the last connect completed. Returns the number of records left. */
export function advancePastRecords(core: Words, entry: IoEntry, residue: number): number {
  const [{ command, list }] = entry.steps;
  const done = commandCount(command) - residue;
  const left = commandCount(entry.command) - done;
  if (list && done > 0 && left > 0) {
    const words = total(list.lengths.slice(0, done));
    advancePastWords(core, entry, list, words);
    entry.command = commandWord.count.set(entry.command, left);
    entry.retries = 0;
  }
  return left;
}
