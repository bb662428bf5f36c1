// The operator's actions on one unit. They are numbered, sent one at a time, and re-sent until the unit answers.

import type { Cancel, Log } from '@gecos/bus';
import type { Action, ActionResult, Answered } from '@gecos/protocol';
import type { MachineClock } from './machine-clock.ts';
import type { Recorder } from './recorder.ts';
import { GIVE_UP_MS, HOLD_MS, type ResendTimer } from './resend-timer.ts';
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
  machine: MachineClock;
  link: UnitLink;
  recorder: Recorder;
  epoch: number;
  unit: string;
  resendTimer: ResendTimer;
  /**
   * The last connect, action and special that the unit is known to have recorded. One that failed on the unit's files
   * is left out, since the unit may have been unable to record it.
   */
  answered: Answered;
}

export class Actions {
  /** The number of the action that mounted the unit's reel, or 0. */
  mount = 0;
  private readonly context: PortContext;
  private readonly queue: Pending[] = [];
  private number = 0;
  private cancels: Cancel[] = [];

  constructor(context: PortContext) {
    this.context = context;
  }

  /** Queues an action. `done` is called as an event of the machine, with an error if the unit stays silent too long. */
  add(action: Action, done: (result: ActionResult) => void): void {
    if (this.queue.length >= MAX_KEPT_FOR_SILENT_UNIT && this.context.resendTimer.isTooLong)
      this.giveUp({ action, done });
    else if (this.queue.push({ action, done }) === 1) this.send();
  }

  /** Like `add`, but never times out: `done` is called only when the unit has answered. */
  addPatiently(action: Action, done: (result: ActionResult) => void): void {
    if (this.queue.push({ action, done, hasNoTimeout: true }) === 1) this.send();
  }

  onDone(number: number, result: ActionResult): void {
    const { machine, recorder, unit, resendTimer } = this.context;
    if (number !== this.number || this.queue.length === 0) return;
    const [{ action, done }] = this.queue.splice(0, 1);
    this.stop();
    resendTimer.heard();
    if (result.error === undefined) this.context.answered.action = number;
    recorder.action(unit, action.do, result.error === undefined);
    if (action.do === 'mount' && result.error === undefined) this.mount = number;
    if (action.do === 'unload') this.mount = 0;
    machine.at(machine.now, () => done?.(result));
    if (this.queue.length > 0) this.send();
  }

  stop(): void {
    for (const cancel of this.cancels.splice(0)) cancel();
  }

  /**
   * Sends the first action of the queue. It is re-sent even after its caller has timed out, since its answer shows that
   * the unit is back.
   */
  private send(): void {
    const { machine, link, recorder, epoch, unit, resendTimer } = this.context;
    const control = {
      kind: 'action',
      epoch,
      number: ++this.number,
      at: machine.now,
      action: this.queue[0].action,
      answered: { ...this.context.answered },
    } as const;
    const release = machine.hold(machine.now);
    const send = (): void => link.sendControl(control);
    const resend = resendTimer.repeat(send, (waitedMs) => {
      recorder.transport(unit, 'action-resent');
      if (waitedMs < HOLD_MS) return;
      machine.fromOutside(() => {
        release();
        if (resendTimer.isTooLong) for (const pending of this.queue) if (!pending.hasNoTimeout) this.giveUp(pending);
      });
    });
    this.cancels = [release, resend];
  }

  private giveUp(pending: Pending): void {
    const { machine, unit } = this.context;
    const { done } = pending;
    pending.done = undefined;
    if (done)
      machine.at(machine.now, () => done({ error: `${unit} has not answered for ${GIVE_UP_MS / 1000} seconds` }));
  }
}
