// What reading and writing a disc or drum file have in common.

import type { FileDescription } from '@gecos/executive';
import { BLOCK_WORDS, DRUM_GEOMETRY, discGeometry, iotd, type Words } from '@gecos/ge600';
import type { GeneratorSlave } from './generator-slave.ts';

/** GEFRC blocks to a request. A seek takes as long as reading five of them. */
export const BLOCKS_PER_REQUEST = 5;

const DISC_BLOCK_WORDS = discGeometry(1).wordsPerBlock;

/** A seek's DCW and the word that it points at. */
export class SeekList {
  private readonly memory: Words;
  private readonly at: number;

  constructor(slave: GeneratorSlave) {
    this.memory = slave.memory;
    this.at = slave.reserve(2);
    slave.memory.set(this.at, iotd(this.at + 1, 1));
  }

  /** The list for a GEFRC block of a random file. A linked file takes no notice of it. */
  to({ type }: FileDescription, block: number): number {
    const words = type === 'drum' ? DRUM_GEOMETRY.wordsPerBlock : DISC_BLOCK_WORDS;
    this.memory.set(this.at + 1, (block * BLOCK_WORDS) / words);
    return this.at;
  }
}
