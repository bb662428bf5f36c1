// Which kinds of fault each target of a site can have.

import { DEVICE_FAULT_KINDS, type DeviceFaultKind } from '@gecos/bus';
import { DEVICE_TYPES, type DeviceType } from '@gecos/ge600';
import type { Site } from '@gecos/site';

/** Every other kind strikes any device. */
const ONLY_ON: Partial<Record<DeviceFaultKind, DeviceType>> = {
  'end-of-tape': 'magnetic-tape',
  'operator-error': 'typewriter',
  'operator-distracted': 'typewriter',
  'bad-icm': 'datanet-30',
};

const IOC_KINDS = ['counterparity'];

/** A plan that names one of these is not misspelt, and is told so. */
const UNBUILT_KINDS = ['kill', 'pause', 'partition', 'drop', 'duplicate', 'delay', 'reorder'];
const UNBUILT_TARGETS = ['processor', 'nats', 'bus'];

export interface Objection {
  key: 'target' | 'kind';
  message: string;
}

/** The units, their services and the IOC. */
export function targetsOf({ units }: Site): Map<string, string[]> {
  const kindsOf = (type: DeviceType): string[] => DEVICE_FAULT_KINDS.filter((kind) => (ONLY_ON[kind] ?? type) === type);
  return new Map<string, string[]>([
    ...units.map(({ name, type }) => [name, kindsOf(type)] as const),
    ...units.map(({ type }) => [type, kindsOf(type)] as const),
    ['ioc', IOC_KINDS],
  ]);
}

export function objectionTo(target: string, kind: string, targets: Map<string, string[]>): Objection | undefined {
  const kinds = targets.get(target);
  if (kinds?.includes(kind)) return undefined;
  const choices = kinds
    ? `${target} can have ${kinds.join(', ')}`
    : `the targets are ${[...targets.keys()].join(', ')}`;
  const object = (key: Objection['key'], cause: string): Objection => ({ key, message: `${cause}; ${choices}` });

  if (UNBUILT_KINDS.includes(kind)) return object('kind', `this version cannot make a '${kind}' fault`);
  if (!kinds) return object('target', whyNoTarget(target));
  const isKind = [...DEVICE_FAULT_KINDS, ...IOC_KINDS].includes(kind);
  return object('kind', isKind ? `${target} cannot have '${kind}'` : `there is no kind '${kind}'`);
}

function whyNoTarget(target: string): string {
  if (UNBUILT_TARGETS.includes(target)) return `this version cannot make a fault in '${target}'`;
  if (DEVICE_TYPES.some((type) => type === target)) return `the site has no ${target}`;
  return /^[A-Z]+\d+$/i.test(target) ? `the site has no unit ${target}` : `there is no target '${target}'`;
}

/** The processes that can be sent a signal: those of the services, or the NATS server's too. */
export type Reach = 'none' | 'services' | 'all';
