// The geometry and timing that distinguish one kind of rotating storage (disc or drum) from another.

import type { Geometry } from '@gecos/ge600';
import type { Unit } from '@gecos/site';

export type StorageType = 'disc' | 'drum';

export interface StorageSpec<Type extends StorageType> {
  /** The type is also the extension of the image file. */
  type: Type;
  /** Returns the layout of addresses on one unit. */
  geometry(unit: Unit<Type>): Geometry;
  /**
   * The geometry of the largest model. Every unit numbers its blocks by this, so an image stays valid if the model
   * changes.
   */
  largest: Geometry;
  turnMicros: number;
  /** Returns how long a block takes to pass the heads. Blocks lie around a track in the order of their ordinals. */
  blockMicros(ordinal: number): number;
  /** The least time from the start of a seek to the first block of its transfer, for a unit without arms. */
  setupMicros?: number;
  /** The movable arms. Omitted if there is a head for every track. */
  arms?: {
    count: number;
    /** Returns the arm that serves an address, and the track that the arm must move to. */
    place(address: number): { arm: number; track: number };
    travelMicros(tracks: number): number;
  };
}

type Rotation = Pick<StorageSpec<StorageType>, 'turnMicros' | 'blockMicros'>;

/**
 * Returns the machine time at which a run of blocks has passed the heads, if the wait for its first block starts at
 * `at`.
 */
export function timeAfterBlocks(rotation: Rotation, at: number, first: number, blocks: number): number {
  const { turnMicros, blockMicros } = rotation;
  const angle = (first * blockMicros(first)) % turnMicros;
  let end = at + ((angle - (at % turnMicros) + turnMicros) % turnMicros);
  for (let block = first; block < first + blocks; block++) end += blockMicros(block);
  return end;
}
