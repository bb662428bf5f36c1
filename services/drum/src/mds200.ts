// The MDS200 magnetic drum. Each band has its own heads, so a transfer waits only for its first block to come round.
// Its layout is CPB-1494's; all its times are reconstructed.

import { BLOCKS_PER_BAND, DRUM_BLOCK_MICROS, DRUM_GEOMETRY } from '@gecos/ge600';
import type { StorageDesign } from '@gecos/peripheral';

/** The blocks that pass between one transfer and the next. DRSL adds as many to the angle that it knows. */
const SETUP_BLOCKS = 4;

/** The part of that time that is the processor's, from the interrupt to the connect. It is less than a block. */
const PROCESSOR_MICROS = 500;

export const MDS200: StorageDesign<'drum'> = {
  type: 'drum',
  geometry: () => DRUM_GEOMETRY,
  largest: DRUM_GEOMETRY,
  turnMicros: BLOCKS_PER_BAND * DRUM_BLOCK_MICROS,
  blockMicros: () => DRUM_BLOCK_MICROS,
  setupMicros: SETUP_BLOCKS * DRUM_BLOCK_MICROS - PROCESSOR_MICROS,
};
