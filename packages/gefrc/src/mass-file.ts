// Definitions that the input and the output of disc and drum files share.

import { DEVICES } from '@gecos/devices';
import type { FileDescription } from '@gecos/executive';
import { BLOCK_WORDS, iotd, type Words } from '@gecos/ge600';
import type { GeneratorSlave } from './generator-slave.ts';

/** The number of GEFRC blocks moved by one request. A seek takes as long as reading five blocks. */
export const BLOCKS_PER_REQUEST = 5;

/** A seek's DCW, and the word with the block number that it points to. */
export class SeekList {
  private readonly memory: Words;
  private readonly at: number;

  constructor(slave: GeneratorSlave) {
    this.memory = slave.memory;
    this.at = slave.reserve(2);
    slave.memory.set(this.at, iotd(this.at + 1, 1));
  }

  /**
   * Aims the seek at a GEFRC block of a random file, and returns the DCW's address. IOS ignores the seek for a linked
   * file.
   */
  to({ type }: FileDescription, block: number): number {
    const words = type && DEVICES[type].storageBlockWords;
    // On any other type of device, IOS rejects the seek without reading this word.
    if (words) this.memory.set(this.at + 1, (block * BLOCK_WORDS) / words);
    return this.at;
  }
}
