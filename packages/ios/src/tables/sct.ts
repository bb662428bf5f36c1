// The System Configuration Tables. A request names a logical device, and which unit and channel that means is looked
// up only at connect time, so GEPR can put another unit in its place.

import type { Unit } from '@gecos/site';
import type { ChannelModule, StorageEntryPoints } from '../channels/module.ts';
import type { Datanet } from '../remote/tables.ts';
import type { IoEntry } from './entry.ts';

/** What belongs to a physical unit, and goes with it in an exchange. */
export interface PhysicalUnit {
  readonly name: string;
  readonly description: Unit;
  /** The logical device that it now stands for. */
  sct: DeviceSct;
  /** The number of its last special interrupt. */
  specials: number;
  /** How many special interrupts its last status said that it had raised. */
  specialsAtStatus: number;
  connects: number;
  errors: number;
  busyMicros: number;
}

/** Where a reel stands, as MTIT has followed it. */
export interface TapePosition {
  /** EOF: marks passed since the load point. */
  files: number;
  /** RECCNT: records passed since the last of them. */
  records: number;
  /** LOST: `records` is not known. */
  lost: boolean;
  /** EOT: the end-of-tape marker has been met since the last rewind. */
  endOfTape: boolean;
  /** The last density command, which an exchange repeats; 0 if there was none. */
  density: number;
  /** The records in each file that has been counted from end to end. */
  lengths: (number | undefined)[];
}

/** A secondary SCT: one logical device. */
export class DeviceSct {
  /** The logical primary channel index. */
  readonly channelIndex: number;
  unit: PhysicalUnit;
  /** The entry that is in transmission, or that has a disc between its seek and its transfer. */
  holder: IoEntry | undefined;
  /** The entry whose error has stopped the device's queue. */
  stoppedBy: IoEntry | undefined;
  tape = loadPoint();
  /** For a disc or a drum. */
  storage: StorageEntryPoints | undefined;
  datanet: Datanet | undefined;

  constructor(channelIndex: number, description: Unit) {
    this.channelIndex = channelIndex;
    const counts = { specials: 0, specialsAtStatus: 0, connects: 0, errors: 0, busyMicros: 0 };
    this.unit = { name: description.name, description, sct: this, ...counts };
  }
}

/** The position of a reel that has just been mounted. */
export function loadPoint(): TapePosition {
  return { files: 0, records: 0, lost: false, endOfTape: false, density: 0, lengths: [] };
}

/** Each logical device takes the other's unit. Both are on one logical channel, and neither is in transmission. */
export function exchangeUnits(a: DeviceSct, b: DeviceSct): void {
  [a.unit, b.unit] = [b.unit, a.unit];
  a.unit.sct = a;
  b.unit.sct = b;
}

/** One channel of one IOC. */
export interface TrueChannel {
  readonly index: number;
  readonly ioc: number;
  readonly number: number;
  readonly logical: LogicalChannel;
  /** The entry in transmission. */
  entry: IoEntry | undefined;
}

/** A primary SCT: a queue, and the channel or crossbarred channels that serve it. */
export interface LogicalChannel {
  readonly index: number;
  readonly module: ChannelModule;
  readonly paths: TrueChannel[];
  readonly devices: DeviceSct[];
  /** Guarded by .CRQGT. */
  readonly queue: IoEntry[];
  readonly errorThreshold: number;
  /** Why a multirecord command must be given a record at a time, if it must. */
  simulation: 'ioc' | 'cpz100' | undefined;
  /** The block of a drum's band that was last known to be at the heads. */
  angle: number;
}
