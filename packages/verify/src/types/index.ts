import type { DeviceType } from '@gecos/devices';
import type { Profile } from '../trial/profile.ts';
import { CARD_PUNCH } from './card-punch.ts';
import { CARD_READER } from './card-reader.ts';
import { DATANET_30 } from './datanet-30.ts';
import { MAGNETIC_TAPE } from './magnetic-tape.ts';
import { PAPER_TAPE } from './paper-tape.ts';
import { PRINTER } from './printer.ts';
import { DISC, DRUM } from './storage.ts';
import { TYPEWRITER } from './typewriter.ts';

export const PROFILES: Record<DeviceType, Profile> = {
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
