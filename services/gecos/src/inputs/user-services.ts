// Reads each --service, and checks it against the site and the mounts.

import { DEVICE_TYPES } from '@gecos/devices';
import { mountText, type Setup, UsageError, type UserService } from '@gecos/installation';
import { unitsOf } from '@gecos/site';

export function parseService(text: string): UserService {
  const [, name, command] = text.match(/^([^=]*)=(.*\S.*)$/s) ?? [];
  if (!command) throw new UsageError(`--service ${text}: write TYPE=COMMAND, as in printer='python3 printer.py'`);
  const type = DEVICE_TYPES.find((it) => it === name);
  if (!type)
    throw new UsageError(`--service: '${name}' is no type of device; the types are ${DEVICE_TYPES.join(', ')}`);
  return { type, command };
}

export function checkServices({ services = [], site, mounts }: Pick<Setup, 'services' | 'site' | 'mounts'>): void {
  for (const [index, { type }] of services.entries()) {
    const refuse = (cause: string): never => {
      throw new UsageError(`--service ${type}: ${cause}`);
    };
    if (services.findIndex((it) => it.type === type) < index)
      refuse('it is given twice, and only one may answer for a unit');
    if (unitsOf(site, type).length === 0) refuse(`site ${site.name} has no ${type}`);
    const typeOf = (name: string): string => site.units.find((it) => it.name === name)?.type ?? 'magnetic-tape';
    const mount = mounts.find(({ name }) => typeOf(name) === type);
    if (mount) refuse(`--mount ${mountText(mount)} cannot reach it; name the file in its command`);
  }
}
