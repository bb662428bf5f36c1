// What a channel module supplies. Each numbered return of the manual is a named member here.

import type { DeviceType } from '@gecos/devices';
import type { Geometry, Space, Status, Word } from '@gecos/ge600';
import type { IoAbortCode } from '../aborts.ts';
import type { Ios, Termination } from '../supervisor.ts';
import type { IoEntry } from '../tables/entry.ts';
import type { Program } from '../tables/program.ts';
import type { LogicalChannel } from '../tables/sct.ts';

/** EP1's returns after a termination or an initiation interrupt. */
export type EndAction =
  | 'status' // 0
  | 'gepr' // 1
  | 'release-channel' // 4
  | 'seek-threshold' // 6
  | 'reissue-read' // 7
  | 'threshold' // 8
  | 'simulated-gepr' // 9
  | 'simulated-threshold' // 10
  | 'simulated-status' // 11
  | 'next-record' // 12
  | 'next-cpz100-card'; // 13

/** EP1's returns after a special interrupt. */
export type SpecialAction =
  | 'gespec' // 2
  | 'no-action' // 3
  | 'start-io'; // 5

/** EP2's returns. */
export type RequestAction =
  | { action: 'transfer' } // 0
  /** A count of 0 rewinds. */
  | { action: 'space'; records: number } // 1
  | { action: 'force-override' } // 2
  | { action: 'single-character' } // 3
  | { action: 'write-then-read' } // 4
  | { action: 'seek-then-transfer' } // 5
  | { action: 'illegal' }; // 6

/** EP3's returns. */
export type Selection =
  | { action: 'general' } // 0
  | { action: 'start'; entry: IoEntry } // 1
  | { action: 'none' } // 2
  | { action: 'seek'; entry: IoEntry } // 3
  | { action: 'transfer'; entry: IoEntry } // 4
  | { action: 'multirecord' }; // 5

/** GEPR's recovery modules: reader, paper tape, DATANET-30, printer, punch, disc, drum, typewriter and magnetic tape. */
export type RecoveryModule = 'GP09' | 'GP11' | 'GP12' | 'GP13' | 'GP15' | 'GP17' | 'GP20' | 'GP22' | 'GP30';

/** EP4's returns. */
export type ErrorAction =
  | { action: 'continued' } // 0
  | { action: 'return-status' } // 2
  | { action: 'abort'; code: IoAbortCode; detail: string }
  | { action: 'recover'; module: RecoveryModule };

export interface ChannelModule {
  readonly type: DeviceType;
  /** The manual's names for EP1 to EP4. */
  readonly routines: Readonly<Record<'interrupt' | 'request' | 'select' | 'error', string>>;
  /** EP1. The status words are in the entry. */
  interrupt(ios: Ios, entry: IoEntry, ending: Termination): EndAction;
  /** EP1. */
  special(ios: Ios, channel: LogicalChannel): SpecialAction;
  /** EP2. It reads the second command of the select sequence only if the first calls for one. */
  request(command: Word, second: () => Word, program: Program): RequestAction;
  /** EP3. */
  select(channel: LogicalChannel): Selection;
  /** EP4. */
  error(ios: Ios, entry: IoEntry): ErrorAction;
  /** EP4 again, for a module that takes back an entry which GEPR has given up, so that no program is aborted. */
  abandon?(ios: Ios, entry: IoEntry): void;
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

/** The constants among the negative entry points of a disc or a drum. */
export interface StorageEntryPoints {
  /** EP -15. */
  readonly writeAndVerify: Word;
  /** EP -14. */
  readonly bypassCount: number;
  /** EP -13: the part of a new file's size that is left free after it, for it to grow into. */
  readonly expansionReserve: number;
  /** EP -12, EP -11 and EP -10. */
  readonly seek: Word;
  readonly read: Word;
  readonly write: Word;
  /** EP -9. */
  readonly blocksBetweenFences: number;
  /** EP -8 and EP -7. */
  readonly blocksPer: Readonly<Record<Space, number>>;
  /** EP -6. */
  readonly wordsPerBlock: number;
  readonly geometry: Geometry;
}
