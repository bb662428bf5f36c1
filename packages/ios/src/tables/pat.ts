import type { Space } from '@gecos/ge600';
import type { DeviceSct } from './sct.ts';

/** Consecutive LINKs, LLINKs or diagnostic blocks. */
export interface Extent {
  first: number;
  count: number;
}

/** A file on a disc or a drum. */
export interface MassFile {
  readonly sct: DeviceSct;
  readonly space: Space;
  readonly random: boolean;
  readonly extents: Extent[];
  /** For a linked file: the 320-word record that is next, and how many have been written. */
  position: number;
  written: number;
  /** The blocks, counted from the start of the file, that it has written. The others hold an earlier owner's data. */
  readonly ownBlocks: Set<number>;
}

export function makeFile(sct: DeviceSct, space: Space, random: boolean, extents: Extent[] = []): MassFile {
  return { sct, space, random, extents, position: 0, written: 0, ownBlocks: new Set() };
}

/** An entry of a program's Peripheral Assignment Table: what a file code stands for. */
export interface Pat {
  readonly sct: DeviceSct;
  readonly file?: MassFile;
  /** The unit's count of special interrupts when the file was assigned, or at its last status before GESPEC. */
  specialsSeen: number;
  /** The file's next request waits for a special interrupt. */
  gespeced: boolean;
  requests: number;
}

export function makePat(sct: DeviceSct, file?: MassFile): Pat {
  return { sct, file, specialsSeen: sct.unit.specials, gespeced: false, requests: 0 };
}
