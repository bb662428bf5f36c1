// The negative entry points of .MDS20 and .MDR20: a unit's constants, and its seek calculations.

import { StorageOp } from '@gecos/devices';
import { dualCommand, type Geometry, LLINK_WORDS, layout, recordCommand, type Space, type Word } from '@gecos/ge600';
import type { DeviceSct, MassFile } from '../../tables/io-tables.ts';
import type { StorageEntryPoints } from '../../tables/storage.ts';

/** The bits that a failed seek calculation leaves in the Q register. */
export const seekError = layout({ any: [0, 0], backward: [1, 1], forward: [2, 2], nonexistent: [3, 3] });

const failure = (cause: 'backward' | 'forward' | 'nonexistent'): { error: Word } => ({
  error: seekError.pack({ any: 1, [cause]: 1 }),
});

/** A seek address, and how many consecutive blocks of the same space can be transferred from it; or an error. */
export type Seek = { address: number; consecutive: number } | { error: Word };

/** The value of EP -13, which the manual does not give (reconstructed). */
const EXPANSION_RESERVE = 1 / 4;

/**
 * Returns the constants of a disc or drum with this geometry. The manual keeps them in front of the module's entry
 * points, and numbers them -15 to -6.
 */
export function storageEntryPoints(geometry: Geometry, bypassCount: number): StorageEntryPoints {
  return {
    writeAndVerify: recordCommand(StorageOp.writeAndVerify),
    bypassCount,
    expansionReserve: EXPANSION_RESERVE,
    seek: dualCommand(StorageOp.seek),
    read: recordCommand(StorageOp.read),
    write: recordCommand(StorageOp.write),
    blocksBetweenFences: geometry.blocksBetweenFences,
    blocksPer: geometry.blocksPer,
    wordsPerBlock: geometry.wordsPerBlock,
    geometry,
  };
}

export function storageOf(sct: DeviceSct): StorageEntryPoints {
  if (!sct.storage) throw new Error(`${sct.unit.name} is not a disc or a drum`);
  return sct.storage;
}

/**
 * EP -5 (LLINK), EP -4 (LINK) and EP -3 (diagnostic): return the seek address of a block, numbered within its space.
 */
export function seekAbsolute(geometry: Geometry, space: Space, block: number, wanted = 1): Seek {
  const per = geometry.blocksPer[space];
  const capacity = geometry.capacity[space];
  const number = Math.floor(block / per);
  if (block < 0 || number >= capacity) return failure('nonexistent');
  const address = geometry.address(space, number, block % per);
  const ordinal = geometry.ordinal(address) ?? 0;
  let consecutive = per - (block % per);
  for (let next = number + 1; consecutive < wanted && next < capacity; next++) {
    if (geometry.ordinal(geometry.address(space, next, 0)) !== ordinal + consecutive) break;
    consecutive += per;
  }
  return { address, consecutive: Math.min(consecutive, wanted) };
}

/** EP -2 (LLINK) and EP -1 (LINK): return the seek address of a block of a file. The run stops at the extent's end. */
export function seekInFile(file: MassFile, block: number, wanted: number): Seek {
  const { geometry, blocksPer } = storageOf(file.sct);
  const per = blocksPer[file.space];
  let left = block;
  for (const { first, count } of file.extents) {
    const room = count * per - left;
    if (room > 0) return seekAbsolute(geometry, file.space, first * per + left, Math.min(wanted, room));
    left = -room;
  }
  return failure('forward');
}

/** Returns the number of 320-word records that a file has room for. */
export function recordsIn(file: MassFile): number {
  const { blocksPer, wordsPerBlock } = storageOf(file.sct);
  const units = file.extents.reduce((sum, extent) => sum + extent.count, 0);
  return (units * blocksPer[file.space] * wordsPerBlock) / LLINK_WORDS;
}

/** EP -2 and EP -1 for a linked file: move its position by `records`, stopping at its start or at record `end`. */
export function moveLinkedFile(file: MassFile, records: number, end: number): { residue: number; error: Word } {
  const wanted = file.position + records;
  file.position = Math.min(Math.max(wanted, 0), Math.max(end, file.position));
  const residue = Math.abs(wanted - file.position);
  return { residue, error: residue === 0 ? 0 : failure(records < 0 ? 'backward' : 'forward').error };
}
