import { makeRecord } from '../tables/accounting-records.ts';
import type { TrueChannel } from '../tables/channel.ts';
import type { IoEntry } from '../tables/io-tables.ts';
import type { MainIos } from './supervisor.ts';

/** The manual's numbers for a termination and an initiation interrupt. The other two are reconstructed. */
const INTERRUPT_TYPES = { termination: 0, initiation: 2, counterparity: 6, lost: 7 } as const;

/**
 * FMTAR: adds an error record to the accounting file. IOTRM cannot wait, so the record may go to the overflow queue.
 */
export function recordError(ios: MainIos, entry: IoEntry, path: TrueChannel, kind: keyof typeof INTERRUPT_TYPES): void {
  ios.host.trace?.('FMTAR', kind, entry);
  ios.accounting?.addAtOnce(
    makeRecord('error', ios.host.now(), {
      unit: entry.sct.unit.name,
      device: path.logical.module.deviceName,
      program: entry.program.name,
      interrupt: INTERRUPT_TYPES[kind],
      channel: path.index,
      command: entry.command,
      status1: entry.status1,
      status2: entry.status2,
    }),
  );
}
