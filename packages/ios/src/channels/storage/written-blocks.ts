// A file's space reads as zeros until the file writes there. Erasing the space would cost a pass over it, so each file
// keeps a map of the blocks that it has written, and what a read brings from any other block is cleared in core before
// the program can run.

import { type DcwList, DcwType, seekWord, type Words } from '@gecos/ge600';
import type { Placement } from '../../tables/io-tables.ts';
import { storageOf } from './seek.ts';

/** After a write that has passed so many blocks. */
export function noteWritten({ file, block }: Placement, blocks: number): void {
  for (let at = block; at < block + blocks; at++) file.ownBlocks.add(at);
}

/** Those of the request's next blocks that its file has never written. */
function unwrittenBlocks({ file, block }: Placement, blocks: number): number[] {
  const unwritten: number[] = [];
  for (let at = block; at < block + blocks; at++) if (!file.ownBlocks.has(at)) unwritten.push(at);
  return unwritten;
}

/** The same, of the blocks that the request's last seek allows. */
export function unwrittenInRun(placement: Placement): number[] {
  return unwrittenBlocks(placement, seekWord.blockCount.get(placement.seek));
}

/** After a read that may have passed so many blocks, by this list. */
export function clearUnwritten(core: Words, placement: Placement, blocks: number, list: DcwList): void {
  if (unwrittenBlocks(placement, blocks).length === 0) return;
  const { file, block } = placement;
  const { wordsPerBlock } = storageOf(file.sct);
  // Two DCWs may name one word of core, which then holds what the later one brought.
  const sourceBlocks = new Map<number, number>();
  let passed = 0;
  for (const { type, address, length } of list.pieces) {
    const stored = type === DcwType.iontp ? 0 : Math.min(length, blocks * wordsPerBlock - passed);
    for (let at = 0; at < stored; at++)
      sourceBlocks.set(address + at, block + Math.floor((passed + at) / wordsPerBlock));
    passed += length;
  }
  for (const [address, source] of sourceBlocks) if (!file.ownBlocks.has(source)) core.set(address, 0);
}
