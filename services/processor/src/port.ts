// The processor's end of one unit. A connect has an identity, and is repeated unchanged until its interrupt comes. Only
// the interrupt of the connect that is outstanding is taken, so a late one can never store into another program.

import type { Cancel } from '@gecos/bus';
import { isReady, memoryLimits, storeExtract, type Word, type Words } from '@gecos/ge600';
import type { ConnectRequest, Interrupt } from '@gecos/ios';
import type { ActionResult, Connect, Ending, Remark, Special } from '@gecos/protocol';
import { Actions, type PortContext } from './actions.ts';
import type { Ended } from './recorder.ts';
import { HOLD_MS } from './silence.ts';
import type { UnitLink } from './unit-link.ts';

/** What the ports share. */
export interface Wiring {
  readonly core: Words;
  /** By true channel index: how many connects each channel has finished with. */
  readonly turns: Map<number, number>;
  interrupt(interrupt: Interrupt, unit: string, remark?: Remark): void;
}

interface Outstanding extends Ended {
  /** How long it had gone unanswered at its last try. */
  waitedMs: number;
  /** What `waitedMs` was when the unit last said that it was working. */
  heardMs?: number;
  /** Ends its hold on the machine's clock. */
  release: Cancel;
  cancelResend: Cancel;
}

export class Port {
  readonly actions: Actions;
  private readonly context: PortContext;
  private readonly wiring: Wiring;
  /** The shortest time that each command has taken. */
  private readonly shortest = new Map<Word, number>();
  private number = 0;
  private issue = 0;
  private connectedAt = 0;
  private outstanding: Outstanding | undefined;
  /** The last connect has had no answer from the unit, and has not been fenced. */
  private isOpen = false;

  constructor(context: PortContext, wiring: Wiring) {
    this.context = context;
    this.wiring = wiring;
    this.actions = new Actions(context);
  }

  get isSilent(): boolean {
    return this.context.silence.isTooLong;
  }

  get link(): UnitLink {
    return this.context.link;
  }

  awaits(number: number): boolean {
    return this.outstanding?.connect.number === number;
  }

  connect(request: ConnectRequest): void {
    const { channel, mailboxes, readAhead, isRepeat, lostInterruptMs } = request;
    const { machine, link, recorder, epoch, unit, silence } = this.context;
    if (this.outstanding) throw new Error(`${unit} already has a connect outstanding`);
    if (isRepeat && this.isOpen) {
      this.issue++;
    } else {
      this.number++;
      this.issue = 0;
      this.connectedAt = machine.now;
    }
    const { number, issue, connectedAt } = this;
    const turn = this.wiring.turns.get(channel.index) ?? 0;
    const at = machine.now;
    const connect: Connect = {
      unit,
      epoch,
      number,
      issue,
      at,
      mount: this.actions.mount,
      answered: { ...this.context.answered },
      ioc: channel.ioc,
      turn,
      mailboxes,
      readAhead,
    };
    recorder.connect(connect, request);
    const release = machine.hold(at + (this.shortest.get(mailboxes.primary) ?? 0));
    const send = (): void => link.sendConnect(connect);
    const cancelResend = silence.repeat(send, (waitedMs) => {
      // A try that follows a "working" only asks again: nothing was lost, so it is not recorded.
      if (outstanding.heardMs === undefined || outstanding.heardMs < outstanding.waitedMs)
        recorder.transport(unit, 'connect-resent');
      if (waitedMs - (outstanding.heardMs ?? 0) >= lostInterruptMs) machine.fromOutside(() => this.lose(outstanding));
      else if (waitedMs >= HOLD_MS) machine.fromOutside(release);
      outstanding.waitedMs = waitedMs;
    });
    const outstanding: Outstanding = {
      connect,
      channel: channel.index,
      connectedAt,
      waitedMs: 0,
      release,
      cancelResend,
    };
    this.outstanding = outstanding;
    this.isOpen = true;
  }

  /** A connect that has been answered is in the unit's record, and so can never run again. */
  fence(done: (result: ActionResult) => void): void {
    if (this.isOpen && !this.outstanding) {
      this.isOpen = false;
      this.context.recorder.transport(this.context.unit, 'fence');
      this.actions.add({ do: 'fence', through: this.number }, done);
    } else {
      done({});
    }
  }

  onEnding(ending: Ending): void {
    const { outstanding, wiring } = this;
    const { machine, recorder, unit, silence, log } = this.context;
    if (outstanding?.connect.number !== ending.number) return void recorder.transport(unit, 'stale-interrupt');
    const { channel, connect, connectedAt } = outstanding;
    const { lower, upper } = memoryLimits(connect.mailboxes.list);
    if (ending.stores.spans.some(({ address, length }) => address < lower || address + length > upper)) {
      log.warn({ unit }, "dropped an interrupt that would store outside its program's memory");
      return;
    }
    this.finish(outstanding);
    silence.heard();
    const { kind, status1, status2, order, residue, micros, specials, stores, remark } = ending;
    const interrupt = (it: Interrupt): void => {
      recorder.interrupt({ connect, channel, connectedAt, ending });
      wiring.interrupt(it, unit, remark);
    };
    if (kind === 'counterparity') return void machine.at(machine.now, () => interrupt({ kind, channel }));

    this.isOpen = false;
    // A connect that was refused has moved nothing, and the refusal may be the IOC's.
    if (kind === 'termination') this.context.answered.connect = ending.number;
    const { primary } = connect.mailboxes;
    if (isReady(status1)) this.shortest.set(primary, Math.min(this.shortest.get(primary) ?? micros, micros));
    machine.at(connect.at + micros, () => {
      storeExtract(wiring.core, stores);
      interrupt({ kind, channel, status1, status2, order, residue, micros, specials });
    });
  }

  /** The unit waits for a person, and the machine does not wait with it. */
  onWorking(number: number): void {
    if (this.outstanding?.connect.number !== number) return;
    this.outstanding.heardMs = this.outstanding.waitedMs;
    this.outstanding.release();
    this.context.silence.heard();
  }

  onSpecial({ number, at }: Special): void {
    const { machine, recorder, unit, answered } = this.context;
    const isStale = number <= answered.special;
    if (!isStale) answered.special = number;
    this.acknowledge(number);
    if (isStale) return void recorder.transport(unit, 'stale-special');
    machine.at(at, () => {
      recorder.special(unit, number);
      this.wiring.interrupt({ kind: 'special', unit, number }, unit);
    });
  }

  /** Acknowledges the special interrupts up to this number, and tells the unit what it has answered so far. */
  acknowledge(number: number): void {
    const { link, epoch, answered } = this.context;
    link.sendControl({ kind: 'acknowledge', epoch, number, answered: { ...answered } });
  }

  stop(): void {
    this.outstanding?.cancelResend();
    this.actions.stop();
  }

  private lose(outstanding: Outstanding): void {
    const { machine, recorder, unit } = this.context;
    this.finish(outstanding);
    machine.at(machine.now, () => {
      recorder.interrupt(outstanding);
      this.wiring.interrupt({ kind: 'lost', channel: outstanding.channel }, unit);
    });
  }

  private finish({ connect, channel, release, cancelResend }: Outstanding): void {
    release();
    cancelResend();
    this.outstanding = undefined;
    this.wiring.turns.set(channel, connect.turn + 1);
  }
}
