import { DEVICE_TYPES, DEVICES } from '@gecos/devices';
import type { SiteDescription } from './schema.ts';

/** The default subsystems of every type of device, in the order of their channels. */
export const DEFAULT_SITE: SiteDescription = {
  subsystems: DEVICE_TYPES.flatMap((type) =>
    DEVICES[type].site.defaults.map(({ channels, units }) => ({
      type,
      channels: channels.map((channel) => ({ channel })),
      units: units.map((name) => ({ name })),
    })),
  ).sort((a, b) => a.channels[0].channel - b.channels[0].channel),
};
