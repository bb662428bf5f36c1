import type { Geometry, Space, Word } from '@gecos/ge600';

/** The constants among the negative entry points of a disc or a drum. */
export interface StorageEntryPoints {
  /** EP -15: the command to write and verify. */
  readonly writeAndVerify: Word;
  /** EP -14: how often a request may be bypassed before it must be started. */
  readonly bypassCount: number;
  /** EP -13: the fraction of a new file's size that is left free after it, so that it can grow. */
  readonly expansionReserve: number;
  /** EP -12, EP -11 and EP -10: the commands to seek, read and write. */
  readonly seek: Word;
  readonly read: Word;
  readonly write: Word;
  /** EP -9: the blocks from one fence to the next. A transfer cannot cross a fence. */
  readonly blocksBetweenFences: number;
  /** EP -8 and EP -7: the blocks in an LLINK and in a LINK. */
  readonly blocksPer: Readonly<Record<Space, number>>;
  /** EP -6: the words in a block. */
  readonly wordsPerBlock: number;
  readonly geometry: Geometry;
}
