// The lines of one unit: who is on which, and what the GE-635 is told when a call ends.

import { FromDatanet, type TerminalName } from '@gecos/ge600';
import type { UnitSetup } from '@gecos/peripheral';
import { NO_DATA, type Outbox } from '../channel/outbox.ts';
import { Line } from './line.ts';
import type { Switchboard } from './switchboard.ts';
import type { Call, Wire } from './wire.ts';

type Unit = UnitSetup<'datanet-30'>['unit'];

export class Lines {
  readonly board: Switchboard;
  readonly outbox: Outbox;
  private readonly unit: Unit;
  private readonly calls = new Map<number, Line>();

  constructor(unit: Unit, board: Switchboard, outbox: Outbox) {
    this.unit = unit;
    this.board = board;
    this.outbox = outbox;
  }

  exists(number: number): boolean {
    return number >= 1 && number <= this.unit.lines;
  }

  /** The call on a line, if the GE-635 has heard of it. */
  known(number: number): Line | undefined {
    const line = this.calls.get(number);
    return line?.isKnown ? line : undefined;
  }

  fixedTerminal(number: number): TerminalName | undefined {
    return this.unit.terminals.find(({ line }) => line === number)?.type;
  }

  /** Puts a caller on the first free line, if there is one. */
  answer(wire: Wire): Call | undefined {
    let number = 1;
    while (this.calls.has(number)) number++;
    if (!this.exists(number)) return undefined;
    const line = new Line(this, number, wire);
    this.calls.set(number, line);
    line.greet(1000 * this.unit.answerSeconds);
    return line.caller.call;
  }

  release(line: Line): void {
    this.calls.delete(line.number);
    this.board.stations.delete(line.station);
    this.outbox.withdrawAll(line);
    if (line.isKnown) this.outbox.post({ icm: line.farewell(), data: NO_DATA });
  }

  hangUpAll(notice: string): void {
    for (const line of [...this.calls.values()]) line.caller.hangUp(notice);
  }

  /** Tells the GE-635 that whatever calls it knew of are gone. */
  announceLoss(): void {
    const icm = { line: 0, station: 0, terminal: 0, operation: FromDatanet.lineDisconnect };
    this.outbox.post({ icm, data: NO_DATA });
  }
}
