import { DEVICE_TYPES } from '@gecos/devices';
import type { Site } from '@gecos/site';
import type { Ports } from './setup.ts';

/**
 * The names that `gecos service` takes, in starting order. The processor is last, so that its first roll call finds
 * every unit.
 */
export const SERVICE_NAMES = [...DEVICE_TYPES, 'ioc', 'panel', 'processor'] as const;

export type ServiceName = (typeof SERVICE_NAMES)[number];

/** Returns the services that a site needs. The panel is included only if it has a port. */
export function servicesOf(site: Site, ports: Ports = {}): ServiceName[] {
  const types = new Set<string>(site.units.map((unit) => unit.type));
  if (ports.panel !== undefined) types.add('panel');
  return SERVICE_NAMES.filter((name) => name === 'ioc' || name === 'processor' || types.has(name));
}
