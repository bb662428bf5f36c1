// Turns what IOS and the ports do into the events of a trace. While nobody listens, it builds none.

import { isDual, makeDcw, type Word } from '@gecos/ge600';
import type { ConnectRequest, IoEntry, Ios } from '@gecos/ios';
import type { Connect, Ending } from '@gecos/protocol';
import { type InterruptEvent, MAX_TRACED_DCWS, type MachineEvent, type TransportEvent } from '@gecos/trace';

export interface EventSink {
  isListening(): boolean;
  onEvent(event: MachineEvent): void;
}

/** A connect that has ended. `connectedAt` is the machine time of its first issue. */
export interface EndedConnect {
  connect: Connect;
  channel: number;
  connectedAt: number;
  /** Undefined if the interrupt was lost. */
  ending?: Ending;
}

export class Recorder {
  private readonly sink: EventSink;
  private readonly now: () => number;
  private readonly ios: () => Ios;
  private readonly numbers = new WeakMap<IoEntry, number>();
  private requests = 0;

  constructor(sink: EventSink, now: () => number, ios: () => Ios) {
    this.sink = sink;
    this.now = now;
    this.ios = ios;
  }

  /** Returns the number of an entry's request. Requests are numbered from 1, as they are first seen. */
  numberOf(entry: IoEntry): number {
    const known = this.numbers.get(entry);
    if (known !== undefined) return known;
    this.numbers.set(entry, ++this.requests);
    return this.requests;
  }

  routine(routine: string, outcome: string, entry: IoEntry | undefined): void {
    if (!this.sink.isListening()) return;
    const at = this.now();
    if (!entry) return void this.sink.onEvent({ event: 'routine', at, routine, outcome });
    const request = this.numberOf(entry);
    const program = entry.program.name;
    this.sink.onEvent({ event: 'routine', at, routine, outcome, request, program, unit: entry.sct?.unit.name });
  }

  connect({ unit, number, issue, at, mailboxes }: Connect, { channel }: ConnectRequest): void {
    if (!this.sink.isListening()) return;
    const entry = channel.entry as IoEntry;
    const { program } = entry;
    const { gepop, core } = this.ios();
    this.sink.onEvent({
      event: 'connect',
      at,
      request: this.numberOf(entry),
      program: program.name,
      lower: program === gepop ? 0 : program.lal,
      upper: program === gepop ? core.length : program.upper,
      unit,
      type: channel.logical.module.type,
      channel: channel.index,
      number,
      issue,
      commands: isDual(mailboxes.primary) ? [mailboxes.primary, mailboxes.second] : [mailboxes.primary],
      dcws: dcwsOf(entry),
    });
  }

  /** Records the end of a connect. Call it before IOTRM, while the channel still has its entry. */
  interrupt({ connect, channel, connectedAt, ending }: EndedConnect): void {
    const fault = ending?.remark?.fault;
    // A device that was started by hand may have a plan of its own, so its report of a fault is always passed on.
    if (!this.sink.isListening() && fault === undefined) return;
    const event: InterruptEvent = {
      event: 'interrupt',
      at: this.now(),
      kind: ending?.kind ?? 'lost',
      request: this.numberOf(this.ios().channels.get(channel)?.entry as IoEntry),
      connectedAt,
      unit: connect.unit,
      channel,
      number: (ending ?? connect).number,
      stores: ending?.stores.spans.map(({ address, length }) => [address, length]) ?? [],
    };
    if (ending)
      Object.assign(event, {
        status1: ending.status1,
        status2: ending.status2,
        fault,
        faultNumber: ending.remark?.faultNumber,
      });
    this.sink.onEvent(event);
  }

  special(unit: string, number: number): void {
    if (this.sink.isListening()) this.sink.onEvent({ event: 'special', at: this.now(), unit, number });
  }

  action(unit: string, action: string, isDone: boolean): void {
    if (this.sink.isListening()) this.sink.onEvent({ event: 'action', at: this.now(), unit, action, isDone });
  }

  transport(unit: string, step: TransportEvent['step']): void {
    if (this.sink.isListening()) this.sink.onEvent({ event: 'transport', at: this.now(), unit, step });
  }
}

/** Returns an entry's DCWs, other than its TDCWs, with absolute addresses. */
function dcwsOf({ steps }: IoEntry): Word[] {
  const dcws: Word[] = [];
  for (const { list } of steps) {
    for (const { type, address, length } of list?.pieces ?? []) {
      if (dcws.push(makeDcw(type, address, length)) === MAX_TRACED_DCWS) return dcws;
    }
  }
  return dcws;
}
