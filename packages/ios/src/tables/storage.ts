import type { Geometry, Space, Word } from '@gecos/ge600';

/** The constants among the negative entry points of a disc or a drum. */
export interface StorageEntryPoints {
  /** EP -15. */
  readonly writeAndVerify: Word;
  /** EP -14. */
  readonly bypassCount: number;
  /** EP -13: the part of a new file's size that is left free after it, for it to grow into. */
  readonly expansionReserve: number;
  /** EP -12, EP -11 and EP -10. */
  readonly seek: Word;
  readonly read: Word;
  readonly write: Word;
  /** EP -9. */
  readonly blocksBetweenFences: number;
  /** EP -8 and EP -7. */
  readonly blocksPer: Readonly<Record<Space, number>>;
  /** EP -6. */
  readonly wordsPerBlock: number;
  readonly geometry: Geometry;
}
