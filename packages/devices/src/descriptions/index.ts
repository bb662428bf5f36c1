// The list of device types. A new type is imported, exported and listed here.

import { CARD_PUNCH } from './card-punch.ts';
import { CARD_READER } from './card-reader.ts';
import { DATANET_30 } from './datanet-30.ts';
import type { DeviceDescription } from './description.ts';
import { DISC } from './disc.ts';
import { DRUM } from './drum.ts';
import { MAGNETIC_TAPE } from './magnetic-tape.ts';
import { PAPER_TAPE } from './paper-tape.ts';
import { PRINTER } from './printer.ts';
import { TYPEWRITER } from './typewriter.ts';

export * from './card-punch.ts';
export * from './card-reader.ts';
export * from './datanet-30.ts';
export * from './magnetic-tape.ts';
export * from './paper-tape.ts';
export * from './printer.ts';
export { StorageOp, StorageStatus } from './storage.ts';
export * from './typewriter.ts';

/** Services start in this order, and error messages list types and mnemonics in it. */
const DESCRIPTIONS = {
  'card-reader': CARD_READER,
  'card-punch': CARD_PUNCH,
  printer: PRINTER,
  'magnetic-tape': MAGNETIC_TAPE,
  disc: DISC,
  drum: DRUM,
  'paper-tape': PAPER_TAPE,
  typewriter: TYPEWRITER,
  'datanet-30': DATANET_30,
};

/** The descriptions with their literal types, from which the types of mnemonics, cards and site keys are derived. */
export type Descriptions = typeof DESCRIPTIONS;

/** A type of peripheral, which is also the name of the service that hosts its units. */
export type DeviceType = keyof Descriptions;

export const DEVICES: Readonly<Record<DeviceType, DeviceDescription>> = DESCRIPTIONS;

export const DEVICE_TYPES = Object.keys(DEVICES) as readonly DeviceType[];
