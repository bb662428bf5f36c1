// The words in which MME GEFADD describes a file to a program. The device type codes are reconstructed.

import { DEVICE_TYPES, DEVICES, type DeviceType } from '@gecos/devices';
import { layout, type Word } from '@gecos/ge600';
import { type Pat, recordsIn } from '@gecos/ios';

const description = layout({ device: [0, 5], isInLlinks: [18, 18], random: [19, 19], size: [22, 35] });
const address = layout({ device: [6, 11], ioc: [12, 13], channel: [16, 23] });

/** Returns what GEFADD puts in the A and Q registers. */
export function fileAddress({ sct, file }: Pat): [a: Word, q: Word] {
  const { type, device, subsystem } = sct.unit.description;
  const space = file && { isInLlinks: 1, random: file.random ? 1 : 0, size: recordsIn(file) };
  return [
    description.pack({ device: DEVICES[type].gefaddCode, ...space }),
    address.pack({ device, ...subsystem.channels[0] }),
  ];
}

export interface FileDescription {
  /** Undefined for SYSOUT, and for a file code that is not defined. */
  type: DeviceType | undefined;
  random: boolean;
  /** The file's size, in records of 320 words. */
  size: number;
}

export function readFileAddress(a: Word): FileDescription {
  const { device, random, size } = description.unpack(a);
  return { type: DEVICE_TYPES.find((type) => DEVICES[type].gefaddCode === device), random: random === 1, size };
}
