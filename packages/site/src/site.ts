import { DEVICES, type DeviceType } from '@gecos/devices';

import { stringify } from 'yaml';
import type * as z from 'zod';
import { DEFAULT_SITE } from './default-site.ts';
import { type SiteDescription, type SiteFields, type Subsystem, siteSchema } from './schema.ts';
import { checkValue, readYaml } from './yaml-file.ts';

type UnitIn<Of> = Of extends Subsystem
  ? Of['units'][number] & { type: Of['type']; device: number; subsystem: Of }
  : never;

/** A physical unit. `device` is its number on its channel, from 1. */
export type Unit<Type extends DeviceType = DeviceType> = Extract<UnitIn<Subsystem>, { type: Type }>;

export interface Site extends SiteFields {
  units: Unit[];
}

/** The types that GECOS cannot run without, and what each is for. The system uses the first unit of each. */
const ESSENTIAL: Partial<Record<DeviceType, string>> = {
  typewriter: "the operator's console",
  'card-reader': 'reading jobs',
  printer: 'printing SYSOUT',
  disc: 'spooling',
};

function checkAcrossEntries(site: SiteFields, context: z.RefinementCtx): void {
  const refuse = (message: string, ...path: (string | number)[]): void =>
    context.addIssue({ code: 'custom', message, path: ['subsystems', ...path] });
  const names = new Set<string>();
  const channels = new Set<string>();
  const counts = new Map<string, number>();
  for (const [at, subsystem] of site.subsystems.entries()) {
    for (const [index, { ioc, channel }] of subsystem.channels.entries()) {
      const place = `channel ${channel} of IOC ${ioc}`;
      if (ioc >= site.iocs.length) refuse(`there is no IOC ${ioc}; add it under iocs`, at, 'channels', index);
      if (channels.has(place)) refuse(`${place} is already in use`, at, 'channels', index);
      channels.add(place);
    }
    for (const [index, { name }] of subsystem.units.entries()) {
      if (names.has(name)) refuse(`there is already a unit named ${name}`, at, 'units', index, 'name');
      names.add(name);
    }
    const { type } = subsystem;
    const earlier = counts.get(type) ?? 0;
    counts.set(type, earlier + 1);
    if (earlier === DEVICES[type].site.maxSubsystems) refuse(`a site has ${earlier} ${type}s at most`, at);
  }
  for (const [type, use] of Object.entries(ESSENTIAL)) {
    if (!counts.has(type)) refuse(`a site needs a ${type}, for ${use}`);
  }
}

const wholeSite = siteSchema.superRefine(checkAcrossEntries);

function withUnits(fields: SiteFields): Site {
  const units = fields.subsystems.flatMap((subsystem) =>
    subsystem.units.map((unit, index) => ({ ...unit, type: subsystem.type, device: index + 1, subsystem }) as Unit),
  );
  return { ...fields, units };
}

/** Validates a description and fills in its defaults. */
export function makeSite(description: SiteDescription = DEFAULT_SITE): Site {
  return withUnits(checkValue(description, 'site', wholeSite));
}

export function readSite(text: string, fileName: string): Site {
  return withUnits(readYaml(text, fileName, wholeSite));
}

/** The reverse of `makeSite`, with every default filled in. */
export function descriptionOf({ units: _units, ...fields }: Site): SiteFields {
  return fields;
}

/** Returns the text of a site file, which `readSite` can read back. */
export function siteText(site: Site): string {
  const heading = '# An installation for gecos: edit it, and pass it with --site. docs/site.md describes each key.\n';
  return heading + stringify(descriptionOf(site), { aliasDuplicateObjects: false });
}

export function unitsOf<Type extends DeviceType>(site: Site, type: Type): Unit<Type>[] {
  return site.units.filter((unit): unit is Unit<Type> => unit.type === type);
}
