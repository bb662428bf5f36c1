// The operator's actions on one unit. They are numbered, sent one at a time, and re-sent until the unit answers.

import type { Cancel, Log } from '@gecos/bus';
import type { Action, ActionResult, Answered, ControlMessage } from '@gecos/protocol';
import type { Input } from './inputs.ts';
import type { MachineClock } from './machine-clock.ts';
import type { Outbox } from './outbox.ts';
import type { Recorder } from './recorder.ts';
import { GIVE_UP_MS, HOLD_MS } from './resend-timer.ts';
import type { UnitLink } from './unit-link.ts';

/** Once this many actions are queued for a unit that has been silent too long, any more fail at once. */
const MAX_KEPT_FOR_SILENT_UNIT = 4;

interface Pending {
  action: Action;
  /** Undefined once the caller has been told that the unit is silent. */
  done: ((result: ActionResult) => void) | undefined;
  /** True if the caller waits however long the unit is silent. */
  hasNoTimeout?: boolean;
}

/** The dependencies of a port and of its actions. */
export interface PortContext {
  log: Log;
  clock: MachineClock;
  outbox: Outbox;
  link: UnitLink;
  recorder: Recorder;
  epoch: number;
  unit: string;
  /** Gives the machine a decision of a re-send timer. */
  input(input: Input): void;
}

/** What a port and its actions both know of their unit. */
export interface UnitStanding {
  /**
   * The last connect, action and special that the unit is known to have recorded. One that failed on the unit's files
   * is left out, since the unit may have been unable to record it.
   */
  answered: Answered;
  /** True if the unit has answered nothing for so long that it should be given up. */
  isSilent: boolean;
}

interface Outstanding {
  control: ControlMessage;
  /** Releases the action's hold on the machine's clock. Undefined once that has been done. */
  release: Cancel | undefined;
  cancelResend?: Cancel;
}

export class Actions {
  /** The number of the last action that was sent. */
  number = 0;
  /** The number of the action that mounted the unit's reel, or 0. */
  mount = 0;
  private readonly context: PortContext;
  private readonly standing: UnitStanding;
  private readonly queue: Pending[] = [];
  private outstanding: Outstanding | undefined;

  constructor(context: PortContext, standing: UnitStanding) {
    this.context = context;
    this.standing = standing;
  }

  get isBusy(): boolean {
    return this.outstanding !== undefined;
  }

  /** True if a caller would be told, were the unit to be given up. */
  get hasImpatientCaller(): boolean {
    return this.queue.some(({ done, hasNoTimeout }) => done && !hasNoTimeout);
  }

  awaits(number: number): boolean {
    return this.isBusy && number === this.number;
  }

  /** Queues an action. `done` is called as an event of the machine, with an error if the unit stays silent too long. */
  add(action: Action, done: (result: ActionResult) => void): void {
    if (this.queue.length >= MAX_KEPT_FOR_SILENT_UNIT && this.standing.isSilent) this.timeOut({ action, done });
    else if (this.queue.push({ action, done }) === 1) this.send();
  }

  /** Like `add`, but never times out: `done` is called only when the unit has answered. */
  addPatiently(action: Action, done: (result: ActionResult) => void): void {
    if (this.queue.push({ action, done, hasNoTimeout: true }) === 1) this.send();
  }

  onDone(result: ActionResult): void {
    const { clock, recorder, unit, link } = this.context;
    const { number, standing } = this;
    const [{ action, done }] = this.queue.splice(0, 1);
    this.releaseHold();
    this.stop();
    link.resendTimer.heard();
    standing.isSilent = false;
    if (result.error === undefined) standing.answered.action = number;
    recorder.action(unit, action.do, result.error === undefined);
    if (action.do === 'mount' && result.error === undefined) this.mount = number;
    if (action.do === 'unload') this.mount = 0;
    clock.at(clock.now, () => done?.(result));
    if (this.queue.length > 0) this.send();
  }

  releaseHold(): void {
    if (!this.outstanding) return;
    this.outstanding.release?.();
    this.outstanding.release = undefined;
  }

  giveUp(): void {
    for (const pending of this.queue) if (!pending.hasNoTimeout) this.timeOut(pending);
  }

  /**
   * Sends the outstanding action until it is answered, unless that has begun. It is re-sent even after its caller has
   * timed out, since its answer shows that the unit is back.
   */
  transmit(): void {
    const { link, recorder, unit, input } = this.context;
    const { outstanding } = this;
    if (!outstanding || outstanding.cancelResend) return;
    outstanding.cancelResend = link.resendTimer.repeat(
      () => link.sendControl(outstanding.control),
      (waitedMs) => {
        recorder.transport(unit, 'action-resent');
        if (waitedMs >= HOLD_MS && outstanding.release) input({ kind: 'slow-action', unit });
      },
    );
  }

  stop(): void {
    this.outstanding?.cancelResend?.();
    this.outstanding = undefined;
  }

  private send(): void {
    const { clock, outbox, epoch } = this.context;
    const { action } = this.queue[0];
    const answered = { ...this.standing.answered };
    const control = { kind: 'action', epoch, number: ++this.number, at: clock.now, action, answered } as const;
    this.outstanding = { control, release: clock.hold(clock.now) };
    outbox.digestMessage(control);
    outbox.add(() => this.transmit());
  }

  private timeOut(pending: Pending): void {
    const { clock, unit } = this.context;
    const { done } = pending;
    pending.done = undefined;
    if (done) clock.at(clock.now, () => done({ error: `${unit} has not answered for ${GIVE_UP_MS / 1000} seconds` }));
  }
}
