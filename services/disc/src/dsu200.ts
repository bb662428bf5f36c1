// The DSU200 disc storage unit. Its layout is from the manual (CPB-1494). All its times are reconstructed.

import { discAddress, discGeometry, MAX_DISC_MODULES, SEGMENTS_PER_ZONE } from '@gecos/ge600';
import type { StorageSpec } from '@gecos/peripheral';

const MAX_DISCS = 16;
const LARGEST = discGeometry(MAX_DISC_MODULES);

/** The discs turn 1,200 times a minute. */
const TURN_MICROS = 50_000;

/** An arm's eight heads reach 96 segments: four inner heads with 8 each, and four outer ones with 16. */
const INNER_SEGMENT_MICROS = TURN_MICROS / 8;
const OUTER_SEGMENT_MICROS = TURN_MICROS / 16;

/** These times make the average seek, which crosses 21 tracks, take 200 ms. */
const START_AND_SETTLE_MICROS = 120_000;
const MICROS_PER_TRACK = 3_800;
const HEAD_SWITCH_MICROS = 500;

export const DSU200: StorageSpec<'disc'> = {
  type: 'disc',
  geometry: (unit) => discGeometry(unit.modules),
  largest: LARGEST,
  turnMicros: TURN_MICROS,
  blockMicros: (ordinal) =>
    ordinal % LARGEST.blocksBetweenFences < SEGMENTS_PER_ZONE ? INNER_SEGMENT_MICROS : OUTER_SEGMENT_MICROS,
  arms: {
    count: MAX_DISCS,
    place: (address) => ({ arm: discAddress.disc.get(address), track: discAddress.track.get(address) }),
    travelMicros: (tracks) => (tracks === 0 ? HEAD_SWITCH_MICROS : START_AND_SETTLE_MICROS + tracks * MICROS_PER_TRACK),
  },
};
