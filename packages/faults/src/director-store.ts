import type { StrikeReport } from '@gecos/protocol';
import type { EventPosition } from '@gecos/trace';
import type { SavedFaultList } from './fault-list.ts';
import type { IocOrder } from './link-faults.ts';
import type { Outage } from './outages.ts';
import type { SavedStrikeLog } from './strike-log.ts';

/** All that the director knows, but for the strikes that are over. It is plain data. */
export interface SavedDirector {
  /** The last of the machine's events that it accounts for. */
  position: EventPosition;
  list: SavedFaultList;
  log: SavedStrikeLog;
  outages: Outage[];
  iocOrders: IocOrder[];
  counterparities: string[];
}

/** Where the director keeps what must outlast its process. */
export interface DirectorStore {
  /** What an earlier process left of the same plan. */
  readonly earlier: { state: SavedDirector; strikes: StrikeReport[]; isSameLaunch: boolean } | undefined;
  /** Replaces the state, atomically. */
  commit(state: SavedDirector): void;
  addStrike(strike: StrikeReport): void;
  clearStrikes(): void;
}
