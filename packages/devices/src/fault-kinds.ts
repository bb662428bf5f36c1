// The kinds of fault that can be injected into a device.

import { DEVICES, type Descriptions, type DeviceType } from './descriptions/index.ts';

/** `end-of-tape` is only the tape's. It is named here to keep its place in the published schemas and in messages. */
const LISTED_FIRST = [
  'parity',
  'attention',
  'busy',
  'power-off',
  'end-of-tape',
  'lost-interrupt',
  'inoperative',
] as const;

type ExtraFault = Extract<Descriptions[DeviceType], { extraFaults: unknown }>['extraFaults'][number];

export type DeviceFaultKind = (typeof LISTED_FIRST)[number] | ExtraFault;

const EXTRA_FAULTS = Object.values(DEVICES).flatMap((device) => device.extraFaults ?? []);

export const DEVICE_FAULT_KINDS = [...new Set([...LISTED_FIRST, ...EXTRA_FAULTS])] as readonly DeviceFaultKind[];

/** Returns the kinds that every device has, and the type's own. */
export function faultKindsOf(type: DeviceType): DeviceFaultKind[] {
  return DEVICE_FAULT_KINDS.filter((kind) => !EXTRA_FAULTS.includes(kind) || DEVICES[type].extraFaults?.includes(kind));
}
