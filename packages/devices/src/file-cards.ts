// The control cards that give a job a file on a device, such as `$ TAPE`.

import type { FileCardForm } from './descriptions/description.ts';
import { DEVICE_TYPES, DEVICES, type Descriptions, type DeviceType } from './descriptions/index.ts';

export type DeviceCardName = { [Type in DeviceType]: keyof Descriptions[Type]['fileCards'] }[DeviceType];

export interface DeviceCard extends FileCardForm {
  /** The types of unit that the card may name. */
  types: DeviceType[];
}

/** Error messages list the cards of these types first, and then the others in the order of `DEVICE_TYPES`. */
const LISTED_FIRST: DeviceType[] = ['card-reader', 'printer', 'card-punch', 'paper-tape', 'typewriter'];

function collectCards(): Record<string, DeviceCard> {
  const cards: Record<string, DeviceCard> = {};
  for (const type of new Set([...LISTED_FIRST, ...DEVICE_TYPES])) {
    for (const [name, form] of Object.entries(DEVICES[type].fileCards)) {
      cards[name] ??= { ...form, types: [] };
      cards[name].types.push(type);
    }
  }
  return cards;
}

export const DEVICE_CARDS = collectCards() as Readonly<Record<DeviceCardName, DeviceCard>>;
