// The accounting blocks that a failure has put on more than one reel.
//
// When a handler fails between writing a block and saying so, ACTS2 writes that block again at the start of the next
// reel, and cannot put a mark over it on the old one. So a repeat is the last block of a reel with no mark after it, and
// the first of another. Equal content alone proves nothing: two embedded runs of one deck write equal reels.

import { TapeOp } from '@gecos/devices';
import { commandWord, type Words } from '@gecos/ge600';
import type { AccountingRecord } from '@gecos/ios';

/** The facts about one reel that are needed to find repeats. They are collected in a single pass. */
export class ReelEnds {
  blocks = 0;
  /**
   * The content of the reel's first accounting block, and of its last. `last` is undefined if a tape mark follows that
   * block.
   */
  first: string | undefined;
  last: string | undefined;
  /** The number of that last block. */
  lastNumber = 0;
  hasFailedWrite = false;

  noteBlock(number: number, block: Words, records: readonly AccountingRecord[]): void {
    // Word 0 has the serial number, which starts again on each reel.
    this.last = block.toArray().slice(1).join();
    this.first ??= this.last;
    this.lastNumber = number;
    this.blocks++;
    this.hasFailedWrite ||= records.some(isFailedWrite);
  }

  noteMark(): void {
    this.last = undefined;
  }
}

function isFailedWrite({ kind, program, command }: AccountingRecord): boolean {
  if (kind !== 'error' || program !== 'GEPOP') return false;
  return commandWord.opcode.get(Number.parseInt(String(command), 8)) === TapeOp.writeBinary;
}

/** Returns each reel whose last block is a repeat, with the reel on which that block counts. */
export function findRepeats(reels: readonly ReelEnds[]): Map<ReelEnds, ReelEnds> {
  const repeats = new Map<ReelEnds, ReelEnds>();
  const isLone = (reel: ReelEnds): boolean => reel.blocks === 1 && reel.last !== undefined;
  const unmarked = reels.filter((reel) => reel.last !== undefined);

  // Identical runs fail identically, so each first block is matched with at most one last block.
  const taken = new Set<ReelEnds>();
  for (const reel of unmarked.filter((it) => !isLone(it))) {
    const next = reels.find((it) => it !== reel && it.first === reel.last && !isLone(it) && !taken.has(it));
    if (!next) continue;
    repeats.set(reel, next);
    taken.add(next);
  }

  // A reel of one block may simply be all that a run wrote before it died, so it counts as a repeat only with evidence
  // of a failed write.
  for (const reel of unmarked.filter(isLone)) {
    const others = reels.filter((it) => it !== reel && !(isLone(it) && repeats.has(it)));
    const goesOn = others.filter((it) => it.first === reel.last);
    const cameFrom = others.find((it) => it.last === reel.last && !isLone(it));
    const other = cameFrom
      ? (repeats.get(cameFrom) ?? cameFrom)
      : goesOn.find((it) => it.hasFailedWrite || repeats.has(it));
    if (other) repeats.set(reel, other);
  }
  return repeats;
}
