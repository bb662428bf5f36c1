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
  /** Why multirecord commands are simulated, one record per connect. Undefined if they are not. */
  simulation: 'ioc' | 'cpz100' | undefined;
  /** For a drum: the last known angular position, as the number of the block at the heads. */
  angle: number;
}

/** The interrupt that ends a connect. Any data that was read is already in core. */
export interface Termination {
  kind: 'termination' | 'initiation';
  /** The true channel index. */
  channel: number;
  status1: Word;
  status2: Word;
  /** Which of the connect's commands the status belongs to: 0 for the first, 1 for the second. */
  order: number;
  residue: number;
  micros: number;
  /** How many special interrupts the unit had raised when it accepted the connect. */
  specials: number;
}

export interface ChannelModule {
  readonly type: DeviceType;
  /** The manual's names for EP1 to EP4. */
  readonly routines: Readonly<Record<'interrupt' | 'request' | 'select' | 'error', string>>;
  /** EP1: decides what to do after a termination or an initiation interrupt. The status words are in the entry. */
  interrupt(channel: LogicalChannel, entry: IoEntry, ending: Termination): EndAction;
  /** EP1: decides what to do after a special interrupt. */
  special(channel: LogicalChannel): SpecialAction;
  /** EP2: checks a request's command. It calls `second` to read the second command only if the first needs one. */
  request(command: Word, second: () => Word, program: Program): RequestAction;
  /** EP3: selects the next entry to start. */
  select(channel: LogicalChannel): SelectAction;
  /** EP4: takes the first step for an entry that has gone to GEPR. */
  error(entry: IoEntry): ErrorAction;
  /** Also EP4: takes back an entry that GEPR has given up on, so that no program is aborted. Only .MDNET has it. */
  abandon?(entry: IoEntry): void;
  /** EP5: the time after which an interrupt is declared lost. */
  readonly lostInterruptMs: number;
  /** EP6: whether a request may use a multirecord command. */
  readonly allowsMultirecord: boolean;
  /** EP7: the device's name, and whether GEPR's messages show the command. */
  readonly deviceName: string;
  readonly typesCommand: boolean;
  /** EP8: the channel time that this type of device has used so far. */
  iocMicros: number;
  /** Statuses, other than ready, busy and end of file, that are normal for the device and do not count as errors. */
  readonly routineStatuses: readonly Status[];
}
