// The MDS200 magnetic drum. Each band has its own heads, so a transfer waits only for its first block to come round.
// Its layout is from the manual (CPB-1494). All its times are reconstructed.

import { BLOCKS_PER_BAND, DRUM_BLOCK_MICROS, DRUM_GEOMETRY } from '@gecos/ge600';
import type { StorageSpec } from '@gecos/peripheral';

/**
 * The blocks that pass the heads between two transfers. DRSL, the drum's select routine in IOS, allows for the same
 * number.
 */
const SETUP_BLOCKS = 4;

/** The processor's share of the setup time, from an interrupt to the next connect. It is less than one block's time. */
const PROCESSOR_MICROS = 500;

export const MDS200: StorageSpec<'drum'> = {
  type: 'drum',
  geometry: () => DRUM_GEOMETRY,
  largest: DRUM_GEOMETRY,
  turnMicros: BLOCKS_PER_BAND * DRUM_BLOCK_MICROS,
  blockMicros: () => DRUM_BLOCK_MICROS,
  setupMicros: SETUP_BLOCKS * DRUM_BLOCK_MICROS - PROCESSOR_MICROS,
};
