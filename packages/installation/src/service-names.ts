import { DEVICE_TYPES } from '@gecos/devices';
import type { Site } from '@gecos/site';
import type { Ports } from './setup.ts';

/** As `gecos service` takes them, in the order of starting: the processor's first roll call then finds everyone. */
export const SERVICE_NAMES = [...DEVICE_TYPES, 'ioc', 'panel', 'processor'] as const;

export type ServiceName = (typeof SERVICE_NAMES)[number];

/** The services that a site needs, and the panel if it has a port. */
export function servicesOf(site: Site, ports: Ports = {}): ServiceName[] {
  const types = new Set<string>(site.units.map((unit) => unit.type));
  if (ports.panel !== undefined) types.add('panel');
  return SERVICE_NAMES.filter((name) => name === 'ioc' || name === 'processor' || types.has(name));
}
