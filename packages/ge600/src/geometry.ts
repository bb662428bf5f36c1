// Where things are on the DSU200 disc and the MDS200 drum. Each has three spaces: LINKs of 3,840 words, LLINKs of 320,
// and diagnostic blocks.

import { layout } from './word.ts';

export const LINK_WORDS = 3840;
export const LLINK_WORDS = 320;

export const SPACES = ['link', 'llink', 'diagnostic'] as const;
export type Space = (typeof SPACES)[number];

/** The word that a seek sends to the unit. CPB-1494 names the count and the address; their bits are reconstructed. */
export const seekWord = layout({
  /** If this bit is set, a write that ends early is padded with zeros to the end of the block count. */
  fill: [0, 0],
  /** The most blocks that the transfer may cover. */
  blockCount: [1, 17],
  address: [18, 35],
});

export interface Geometry {
  wordsPerBlock: number;
  /** The blocks in one LINK, one LLINK and one diagnostic block. */
  blocksPer: Record<Space, number>;
  /** How many LINKs, LLINKs and diagnostic blocks the unit holds. */
  capacity: Record<Space, number>;
  /** A transfer cannot pass from one group of this many blocks to the next. */
  blocksBetweenFences: number;
  /** Returns the seek address of a block within LINK, LLINK or diagnostic block `number`. Neither number is checked. */
  address(space: Space, number: number, block: number): number;
  /**
   * Returns an address's position in transfer order, from 0 to `blocks`, or undefined if the unit has no such address.
   * A transfer cannot cross a multiple of `blocksBetweenFences`.
   */
  ordinal(address: number): number | undefined;
  blocks: number;
}

export const discAddress = layout({ zone: [19, 20], disc: [21, 24], track: [25, 30], segment: [31, 35] });

const DISC_TRACKS = 64;
export const SEGMENTS_PER_ZONE = 32;
const DISC_ZONES = 3;
const DISCS_PER_MODULE = 4;
/** The first tracks hold diagnostic blocks in the inner zone, and LLINKs in the two outer ones. */
const RESERVED_TRACKS = 4;
const SEGMENTS_PER_TRACK = DISC_ZONES * SEGMENTS_PER_ZONE;

const div = (a: number, b: number): number => Math.floor(a / b);

export function discGeometry(modules: number): Geometry {
  const discs = DISCS_PER_MODULE * modules;
  return {
    wordsPerBlock: 40,
    blocksPer: { link: SEGMENTS_PER_TRACK, llink: 8, diagnostic: 1 },
    capacity: { link: discs * (DISC_TRACKS - RESERVED_TRACKS), llink: discs * 32, diagnostic: discs * 128 },
    blocksBetweenFences: SEGMENTS_PER_TRACK,
    blocks: discs * DISC_TRACKS * SEGMENTS_PER_TRACK,

    address(space, n, block) {
      switch (space) {
        case 'diagnostic':
          return discAddress.pack({ disc: div(n, 128), track: div(n, 32) % 4, segment: n % 32 });
        case 'llink':
          return discAddress.pack({
            zone: (div(n, 16) % 2) + 1,
            disc: div(n, 32),
            track: div(n, 4) % 4,
            segment: (n % 4) * 8 + block,
          });
        case 'link':
          // The manual prints MOD(LINK, 16), which names discs that a unit of fewer than four modules lacks.
          return discAddress.pack({
            zone: div(block, SEGMENTS_PER_ZONE),
            disc: n % discs,
            track: div(n, discs) + RESERVED_TRACKS,
            segment: block % SEGMENTS_PER_ZONE,
          });
      }
    },

    ordinal(address) {
      const zone = discAddress.zone.get(address);
      const disc = discAddress.disc.get(address);
      if (address >= 2 ** 17 || zone >= DISC_ZONES || disc >= discs) return undefined;
      const position = discAddress.track.get(address) * discs + disc;
      return position * SEGMENTS_PER_TRACK + zone * SEGMENTS_PER_ZONE + discAddress.segment.get(address);
    },
  };
}

export const drumAddress = layout({ band: [22, 30], block: [31, 35] });

export const BLOCKS_PER_BAND = 32;
/** The time for one block to pass the heads, in whole microseconds, at 1,800 turns a minute (reconstructed). */
export const DRUM_BLOCK_MICROS = 1042;

const DRUM_BLOCKS = 384 * BLOCKS_PER_BAND;
const DRUM_BLOCKS_PER: Record<Space, number> = { link: 60, llink: 5, diagnostic: 1 };
const DRUM_FIRST_BLOCK: Record<Space, number> = { llink: 0, diagnostic: 765, link: 768 };

export const DRUM_GEOMETRY: Geometry = {
  wordsPerBlock: 64,
  blocksPer: DRUM_BLOCKS_PER,
  capacity: { link: 192, llink: 153, diagnostic: 3 },
  blocksBetweenFences: DRUM_BLOCKS,
  blocks: DRUM_BLOCKS,
  address: (space, n, block) => DRUM_FIRST_BLOCK[space] + n * DRUM_BLOCKS_PER[space] + block,
  ordinal: (address) => (address < DRUM_BLOCKS ? address : undefined),
};
