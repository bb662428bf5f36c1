// The channel tables, and the interface of the channel module that each channel points to.

import type { DeviceType } from '@gecos/devices';
import type { Status, Word } from '@gecos/ge600';
import type { DeviceSct, IoEntry, Program } from './io-tables.ts';
import type { EndAction, ErrorAction, RequestAction, SelectAction, SpecialAction } from './returns.ts';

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

/** The end of a connect. Its data is in core already. */
export interface Termination {
  kind: 'termination' | 'initiation';
  /** The true channel index. */
  channel: number;
  status1: Word;
  status2: Word;
  /** Which of the connect's one or two commands the status is of. */
  order: number;
  residue: number;
  micros: number;
  /** How many special interrupts the unit had raised when it took the connect. */
  specials: number;
}

export interface ChannelModule {
  readonly type: DeviceType;
  /** The manual's names for EP1 to EP4. */
  readonly routines: Readonly<Record<'interrupt' | 'request' | 'select' | 'error', string>>;
  /** EP1. The status words are in the entry. */
  interrupt(channel: LogicalChannel, entry: IoEntry, ending: Termination): EndAction;
  /** EP1. */
  special(channel: LogicalChannel): SpecialAction;
  /** EP2. It reads the second command of the select sequence only if the first calls for one. */
  request(command: Word, second: () => Word, program: Program): RequestAction;
  /** EP3. */
  select(channel: LogicalChannel): SelectAction;
  /** EP4. */
  error(entry: IoEntry): ErrorAction;
  /** EP4 again, for a module that takes back an entry which GEPR has given up, so that no program is aborted. */
  abandon?(entry: IoEntry): void;
  /** EP5: the silence after which an interrupt is declared lost. */
  readonly lostInterruptMs: number;
  /** EP6. */
  readonly allowsMultirecord: boolean;
  /** EP7: the device's name, and whether GEPR's messages show the command. */
  readonly deviceName: string;
  readonly typesCommand: boolean;
  /** EP8: channel time used by this type of device. */
  iocMicros: number;
  /** Statuses that come in the ordinary course of things, beside ready, busy and end of file. */
  readonly routineStatuses: readonly Status[];
}
