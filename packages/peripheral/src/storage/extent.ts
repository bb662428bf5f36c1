// Works out how much of a transfer is done before it hits the seek's block count or a fence. A fence here is a boundary
// on the disc or drum that a single transfer cannot cross.

import { StorageStatus } from '@gecos/devices';
import { CommonStatus, type Geometry, type Status, total } from '@gecos/ge600';

export interface TransferBounds {
  /** The ordinal of the first block. */
  first: number;
  /** The most blocks to transfer, or 0 for no limit. */
  blockCount: number;
  /** If true, the transfer continues to the end of the block count even if the data ends sooner. */
  fill: boolean;
}

export interface TransferExtent {
  status: Status;
  blocks: number;
  words: number;
  /** The number of words transferred for each record that is started. */
  lengths: number[];
  /** The number of records that are transferred completely. */
  completed: number;
}

export function transferExtent(
  geometry: Geometry,
  { first, blockCount, fill }: TransferBounds,
  records: readonly number[],
): TransferExtent {
  const { wordsPerBlock, blocksBetweenFences } = geometry;
  const dataBlocks = Math.ceil(total(records) / wordsPerBlock);
  const wanted = fill ? Math.max(dataBlocks, blockCount) : dataBlocks;
  const toFence = blocksBetweenFences - (first % blocksBetweenFences);
  const blocks = Math.min(wanted, blockCount || toFence, toFence);

  const extent: TransferExtent = { status: CommonStatus.ready, blocks, words: 0, lengths: [], completed: 0 };
  // If the block count ends at a fence, report the count. The status for a fence would make IOS continue past it.
  if (blocks < wanted) {
    extent.status = blocks === blockCount ? StorageStatus.blockCountLimit : StorageStatus.lastConsecutiveBlock;
  }
  for (const length of records) {
    const moved = Math.min(length, blocks * wordsPerBlock - extent.words);
    if (moved === 0) break;
    extent.words += moved;
    extent.lengths.push(moved);
    if (moved === length) extent.completed++;
  }
  return extent;
}
