import { halves } from '@gecos/ge600';
import { Gerout, geroutWord } from '@gecos/ios';
import { Mme } from '../dispatch/mme-numbers.ts';
import type { Routine, Slave } from './slave.ts';

export const REMOTE_CALL_WORDS = 3;

/** A GEROUT calling sequence, with its status word. It serves one request at a time. */
export class RemoteCall {
  private readonly slave: Slave;
  private readonly at: number;

  constructor(slave: Slave) {
    this.slave = slave;
    this.at = slave.reserve(REMOTE_CALL_WORDS);
  }

  /** 0 until the request has ended. */
  get status(): number {
    return this.slave.memory.get(this.at + 2);
  }

  /** After `inquire`: the station that has called, or 0 until one does. */
  get station(): number {
    return geroutWord.station.get(this.slave.memory.get(this.at));
  }

  start(operation: number, station: number, address = 0): Routine<number> {
    return this.issue(geroutWord.pack({ address, operation, station }), halves(this.at + 2, 0));
  }

  *perform(operation: number, station: number, address = 0): Routine<number> {
    yield* this.start(operation, station, address);
    while (this.status === 0) yield* this.slave.mme(Mme.GERELC);
    return this.status;
  }

  *inquire(name: number): Routine {
    yield* this.issue(geroutWord.operation.of(Gerout.inquiry), name);
  }

  /** Nothing if the station is not connected. */
  *terminalType(station: number): Routine<number | undefined> {
    const skipped = yield* this.issue(geroutWord.pack({ operation: Gerout.terminalType, station }), 0);
    return skipped === 2 ? this.slave.memory.character(6 * this.at) : undefined;
  }

  private issue(first: number, second: number): Routine<number> {
    this.slave.memory.setAll(this.at, [first, second, 0]);
    return this.slave.mme(Mme.GEROUT, this.at);
  }
}
