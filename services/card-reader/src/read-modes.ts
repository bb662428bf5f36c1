// The reader's three read commands: which cards each of them reads as binary.

import { ReaderOp } from '@gecos/devices';
import { marksBinaryCard } from '@gecos/ge600';
import type { PunchedCard } from '@gecos/media';

/** Returns true if the card is to be read as binary, and false if as decimal. */
export type ReadMode = (card: PunchedCard) => boolean;

export const READ_MODES: ReadonlyMap<number, ReadMode> = new Map<number, ReadMode>([
  [ReaderOp.readDecimal, () => false],
  [ReaderOp.readBinary, () => true],
  [ReaderOp.readMixed, (card) => marksBinaryCard(card[0])],
]);
