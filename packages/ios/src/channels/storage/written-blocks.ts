// A file's space reads as zeros until the file writes there, so a job never sees an earlier owner's data. Erasing the
// space would cost a pass over it. Instead each file keeps the set of blocks that it has written, and data read from
// any other block is cleared in core before the program can run.

import { type DcwList, DcwType, seekWord, type Words } from '@gecos/ge600';
import type { Placement } from '../../tables/io-tables.ts';
import { storageOf } from './seek.ts';

/** Records that the request has written its next `blocks` blocks. */
export function noteWritten({ file, block }: Placement, blocks: number): void {
  for (let at = block; at < block + blocks; at++) file.writtenBlocks.add(at);
}

/** Returns those of the request's next `blocks` blocks that its file has never written. */
function unwrittenBlocks({ file, block }: Placement, blocks: number): number[] {
  const unwritten: number[] = [];
  for (let at = block; at < block + blocks; at++) if (!file.writtenBlocks.has(at)) unwritten.push(at);
  return unwritten;
}

/** Returns the blocks in the run of the request's last seek that its file has never written. */
export function unwrittenInRun(placement: Placement): number[] {
  return unwrittenBlocks(placement, seekWord.blockCount.get(placement.seek));
}

/** Clears the words of core that a read of up to `blocks` blocks, through `list`, filled from unwritten blocks. */
export function clearUnwritten(core: Words, placement: Placement, blocks: number, list: DcwList): void {
  if (unwrittenBlocks(placement, blocks).length === 0) return;
  const { file, block } = placement;
  const { wordsPerBlock } = storageOf(file.sct);
  // Two DCWs may name the same word of core, which then holds the data of the later one.
  const sourceBlocks = new Map<number, number>();
  let passed = 0;
  for (const { type, address, length } of list.pieces) {
    const stored = type === DcwType.iontp ? 0 : Math.min(length, blocks * wordsPerBlock - passed);
    for (let at = 0; at < stored; at++)
      sourceBlocks.set(address + at, block + Math.floor((passed + at) / wordsPerBlock));
    passed += length;
  }
  for (const [address, source] of sourceBlocks) if (!file.writtenBlocks.has(source)) core.set(address, 0);
}
