// The returns of a channel module's entry points. Each has a name here, and the manual's number beside it.

import type { IoAbortCode } from '../aborts.ts';
import type { IoEntry } from './io-tables.ts';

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
  /** `records` is negative for a backspace, and 0 for a rewind. */
  | { action: 'space'; records: number } // 1
  | { action: 'force-override' } // 2
  | { action: 'single-character' } // 3
  | { action: 'write-then-read' } // 4
  | { action: 'seek-then-transfer' } // 5
  | { action: 'illegal' }; // 6

/** EP3's returns. */
export type SelectAction =
  | { action: 'general' } // 0
  | { action: 'start'; entry: IoEntry } // 1
  | { action: 'none' } // 2
  | { action: 'seek'; entry: IoEntry } // 3
  | { action: 'transfer'; entry: IoEntry } // 4
  | { action: 'multirecord' }; // 5

/** GEPR's recovery modules. In order: reader, paper tape, DATANET-30, printer, punch, disc, drum, typewriter, tape. */
export type RecoveryModule = 'GP09' | 'GP11' | 'GP12' | 'GP13' | 'GP15' | 'GP17' | 'GP20' | 'GP22' | 'GP30';

/** EP4's returns. */
export type ErrorAction =
  | { action: 'continued' } // 0
  | { action: 'return-status' } // 2
  | { action: 'abort'; code: IoAbortCode; detail: string }
  | { action: 'recover'; module: RecoveryModule };
