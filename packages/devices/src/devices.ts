export const DEVICE_TYPES = [
  'card-reader',
  'card-punch',
  'printer',
  'magnetic-tape',
  'disc',
  'drum',
  'paper-tape',
  'typewriter',
  'datanet-30',
] as const;

/** A type of peripheral, and the name of the service that hosts its units. */
export type DeviceType = (typeof DEVICE_TYPES)[number];
