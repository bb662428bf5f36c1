// How far a transfer gets before the seek's block count or a fence stops it.

import { StorageStatus } from '@gecos/devices';
import { CommonStatus, type Geometry, type Status, total } from '@gecos/ge600';

export interface Bounds {
  /** The ordinal of the first block. */
  first: number;
  /** 0 for no limit. */
  blockCount: number;
  /** Go on to the end of the block count, though the data ends sooner. */
  fill: boolean;
}

export interface Extent {
  status: Status;
  blocks: number;
  words: number;
  /** The words moved for each record that is begun. */
  lengths: number[];
  /** The records that are moved whole. */
  completed: number;
}

export function extentOf(geometry: Geometry, { first, blockCount, fill }: Bounds, records: readonly number[]): Extent {
  const { wordsPerBlock, blocksBetweenFences } = geometry;
  const dataBlocks = Math.ceil(total(records) / wordsPerBlock);
  const wanted = fill ? Math.max(dataBlocks, blockCount) : dataBlocks;
  const toFence = blocksBetweenFences - (first % blocksBetweenFences);
  const blocks = Math.min(wanted, blockCount || toFence, toFence);

  const extent: Extent = { status: CommonStatus.ready, blocks, words: 0, lengths: [], completed: 0 };
  // Where both stop it, the count is named: a fence would invite IOS to go on beyond.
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
