// The processor's end of one unit. Each connect has a number, and is re-sent unchanged until its interrupt arrives. Only
// the interrupt of the outstanding connect is accepted, so a late one can never store into another program's memory.

import type { Cancel } from '@gecos/bus';
import { isReady, memoryLimits, storeExtract, type Word, type Words } from '@gecos/ge600';
import type { ConnectRequest, IosInterrupt } from '@gecos/ios';
import type { ActionResult, Connect, Ending, Remark, Special } from '@gecos/protocol';
import { Actions, type PortContext } from './actions.ts';
import type { EndedConnect } from './recorder.ts';
import { HOLD_MS } from './resend-timer.ts';
import type { UnitLink } from './unit-link.ts';

/** The parts of the machine that all ports share. */
export interface SharedByPorts {
  readonly core: Words;
  /** By true channel index: how many connects each channel has finished with. */
  readonly turns: Map<number, number>;
  interrupt(interrupt: IosInterrupt, unit: string, remark?: Remark): void;
}

interface Outstanding extends EndedConnect {
  /** How long the connect had been unanswered at its last re-send. */
  waitedMs: number;
  /** The value of `waitedMs` when the unit last sent `working`. */
  workingAtMs?: number;
  /** Releases the connect's hold on the machine's clock. */
  release: Cancel;
  cancelResend: Cancel;
}

export class Port {
  readonly actions: Actions;
  private readonly context: PortContext;
  private readonly shared: SharedByPorts;
  /** By command word: the shortest machine time that the command has taken on this unit. */
  private readonly shortest = new Map<Word, number>();
  private number = 0;
  private issue = 0;
  private connectedAt = 0;
  private outstanding: Outstanding | undefined;
  /** True while the last connect might still run: the unit has not answered it, and it has not been fenced. */
  private mayStillRun = false;

  constructor(context: PortContext, shared: SharedByPorts) {
    this.context = context;
    this.shared = shared;
    this.actions = new Actions(context);
  }

  get isSilent(): boolean {
    return this.context.resendTimer.isTooLong;
  }

  get link(): UnitLink {
    return this.context.link;
  }

  awaits(number: number): boolean {
    return this.outstanding?.connect.number === number;
  }

  connect(request: ConnectRequest): void {
    const { channel, mailboxes, readAhead, isRepeat, lostInterruptMs } = request;
    const { machine, link, recorder, epoch, unit, resendTimer } = this.context;
    if (this.outstanding) throw new Error(`${unit} already has a connect outstanding`);
    if (isRepeat && this.mayStillRun) {
      this.issue++;
    } else {
      this.number++;
      this.issue = 0;
      this.connectedAt = machine.now;
    }
    const { number, issue, connectedAt } = this;
    const turn = this.shared.turns.get(channel.index) ?? 0;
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
    const cancelResend = resendTimer.repeat(send, (waitedMs) => {
      // A re-send after `working` only polls the unit. No message was lost, so it is not recorded.
      if (outstanding.workingAtMs === undefined || outstanding.workingAtMs < outstanding.waitedMs)
        recorder.transport(unit, 'connect-resent');
      if (waitedMs - (outstanding.workingAtMs ?? 0) >= lostInterruptMs)
        machine.fromOutside(() => this.raiseLostInterrupt(outstanding));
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
    this.mayStillRun = true;
  }

  /**
   * Makes sure that the last connect never runs after this. An answered one needs no fence, since it is in the unit's
   * record.
   */
  fence(done: (result: ActionResult) => void): void {
    if (this.mayStillRun && !this.outstanding) {
      this.mayStillRun = false;
      this.context.recorder.transport(this.context.unit, 'fence');
      this.actions.add({ do: 'fence', through: this.number }, done);
    } else {
      done({});
    }
  }

  onEnding(ending: Ending): void {
    const { outstanding, shared } = this;
    const { machine, recorder, unit, resendTimer, log } = this.context;
    if (outstanding?.connect.number !== ending.number) return void recorder.transport(unit, 'stale-interrupt');
    const { channel, connect, connectedAt } = outstanding;
    if ((ending.issue ?? connect.issue) !== connect.issue) return void recorder.transport(unit, 'stale-interrupt');
    const { lower, upper } = memoryLimits(connect.mailboxes.list);
    if (ending.stores.spans.some(({ address, length }) => address < lower || address + length > upper)) {
      log.warn({ unit }, "dropped an interrupt that would store outside its program's memory");
      return;
    }
    this.finish(outstanding);
    resendTimer.heard();
    const { kind, status1, status2, order, residue, micros, specials, stores, remark } = ending;
    const interrupt = (it: IosInterrupt): void => {
      recorder.interrupt({ connect, channel, connectedAt, ending });
      shared.interrupt(it, unit, remark);
    };
    if (kind === 'counterparity') return void machine.at(machine.now, () => interrupt({ kind, channel }));

    this.mayStillRun = false;
    // A refused connect is not counted: it moved nothing, and if the IOC refused it the unit never saw it.
    if (kind === 'termination') this.context.answered.connect = ending.number;
    const { primary } = connect.mailboxes;
    if (isReady(status1)) this.shortest.set(primary, Math.min(this.shortest.get(primary) ?? micros, micros));
    machine.at(connect.at + micros, () => {
      storeExtract(shared.core, stores);
      interrupt({ kind, channel, status1, status2, order, residue, micros, specials });
    });
  }

  /** Handles `working`: the unit is waiting for a person, so machine time goes on without its answer. */
  onWorking(number: number): void {
    if (this.outstanding?.connect.number !== number) return;
    this.outstanding.workingAtMs = this.outstanding.waitedMs;
    this.outstanding.release();
    this.context.resendTimer.heard();
  }

  onSpecial({ number, at }: Special): void {
    const { machine, recorder, unit, answered } = this.context;
    const isStale = number <= answered.special;
    if (!isStale) answered.special = number;
    this.acknowledge(number);
    if (isStale) return void recorder.transport(unit, 'stale-special');
    machine.at(at, () => {
      recorder.special(unit, number);
      this.shared.interrupt({ kind: 'special', unit, number }, unit);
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

  private raiseLostInterrupt(outstanding: Outstanding): void {
    const { machine, recorder, unit } = this.context;
    this.finish(outstanding);
    machine.at(machine.now, () => {
      recorder.interrupt(outstanding);
      this.shared.interrupt({ kind: 'lost', channel: outstanding.channel }, unit);
    });
  }

  private finish({ connect, channel, release, cancelResend }: Outstanding): void {
    release();
    cancelResend();
    this.outstanding = undefined;
    this.shared.turns.set(channel, connect.turn + 1);
  }
}
