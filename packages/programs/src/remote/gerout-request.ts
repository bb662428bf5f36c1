import { Mme } from '@gecos/executive';
import { halves } from '@gecos/ge600';
import type { GeneratorSlave, SlaveRoutine } from '@gecos/gefrc';
import { Gerout, geroutWord } from '@gecos/ios';

export const GEROUT_REQUEST_WORDS = 3;

/** A GEROUT calling sequence, with its status word. It serves one request at a time. */
export class GeroutRequest {
  private readonly slave: GeneratorSlave;
  private readonly at: number;

  constructor(slave: GeneratorSlave) {
    this.slave = slave;
    this.at = slave.reserve(GEROUT_REQUEST_WORDS);
  }

  /** The request's status word, which is 0 until the request ends. */
  get status(): number {
    return this.slave.memory.get(this.at + 2);
  }

  /** After `inquire`, the ID of the station that has called, or 0 until one does. */
  get station(): number {
    return geroutWord.station.get(this.slave.memory.get(this.at));
  }

  start(operation: number, station: number, address = 0): SlaveRoutine<number> {
    return this.issue(geroutWord.pack({ address, operation, station }), halves(this.at + 2, 0));
  }

  *perform(operation: number, station: number, address = 0): SlaveRoutine<number> {
    yield* this.start(operation, station, address);
    while (this.status === 0) yield* this.slave.mme(Mme.GERELC);
    return this.status;
  }

  *inquire(name: number): SlaveRoutine {
    yield* this.issue(geroutWord.operation.of(Gerout.inquiry), name);
  }

  /** Returns the station's terminal type, or undefined if it is not connected. */
  *terminalType(station: number): SlaveRoutine<number | undefined> {
    const skipped = yield* this.issue(geroutWord.pack({ operation: Gerout.terminalType, station }), 0);
    return skipped === 2 ? this.slave.memory.character(6 * this.at) : undefined;
  }

  private issue(first: number, second: number): SlaveRoutine<number> {
    this.slave.memory.setAll(this.at, [first, second, 0]);
    return this.slave.mme(Mme.GEROUT, this.at);
  }
}
