// What tells one kind of rotating storage from another, and the times that follow from it.

import type { Geometry } from '@gecos/ge600';
import type { Unit } from '@gecos/site';

export type StorageType = 'disc' | 'drum';

export interface StorageDesign<Type extends StorageType> {
  /** Also the extension of the image. */
  type: Type;
  /** The addresses that one unit has. */
  geometry(unit: Unit<Type>): Geometry;
  /** The largest model. Its ordinals number the blocks of every unit, so an image outlasts a change of model. */
  largest: Geometry;
  turnMicros: number;
  /** How long a block takes to pass the heads. Blocks follow one another round the turn in the order of ordinals. */
  blockMicros(ordinal: number): number;
  /** The least time from the start of a seek to the first block of its transfer, for a unit without arms. */
  setupMicros?: number;
  /** Absent when there is a head for every track. */
  arms?: {
    count: number;
    /** The arm that serves an address, and the track that it must be on. */
    place(address: number): { arm: number; track: number };
    travelMicros(tracks: number): number;
  };
}

type Rotation = Pick<StorageDesign<StorageType>, 'turnMicros' | 'blockMicros'>;

/** The machine time at which a run of blocks has passed, if the heads wait for the first from `at`. */
export function passBlocks(rotation: Rotation, at: number, first: number, blocks: number): number {
  const { turnMicros, blockMicros } = rotation;
  const angle = (first * blockMicros(first)) % turnMicros;
  let end = at + ((angle - (at % turnMicros) + turnMicros) % turnMicros);
  for (let block = first; block < first + blocks; block++) end += blockMicros(block);
  return end;
}
