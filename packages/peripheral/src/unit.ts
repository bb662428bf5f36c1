// One unit on the bus. Every connect and every action takes effect exactly once: the unit does the work, commits it
// with the answer, and only then speaks. It answers a repeat from its record, and ignores anything older.

import { type Cancel, RefusedError, repeat, type ServiceContext } from '@gecos/bus';
import type { DeviceType } from '@gecos/devices';
import type { Words } from '@gecos/ge600';
import { ifPossible, type MediaError, NoRoomError, orOnMediaError } from '@gecos/media';
import {
  type Action,
  type ActionResult,
  type Answer,
  type Answered,
  type Command,
  type ControlMessage,
  commandTopic,
  controlTopic,
  reportTopic,
  statusTopic,
} from '@gecos/protocol';
import { Announcer } from './announcer.ts';
import { type Device, type DeviceModel, type Occasion, remarkOn, type UnitAccess, type UnitSetup } from './device.ts';
import { DurableUnit } from './durable-unit.ts';
import type { FaultScope } from './fault-points.ts';
import { isBehind, type Ledger } from './ledger.ts';
import { Orders } from './orders.ts';

/** While a disk stays full, the same failure comes every few seconds. */
const SAME_ERROR_MS = 60_000;

export class HostedUnit<Type extends DeviceType, State, Kind extends Device> implements UnitAccess<Kind> {
  readonly name: string;
  private readonly context: ServiceContext;
  private readonly model: DeviceModel<Type, State, Kind>;
  private readonly durable: DurableUnit<Type, State, Kind>;
  private readonly orders: Orders<Type, State, Kind>;
  private readonly specials: Announcer;
  private readonly subscriptions: Cancel[];
  /** Stops the repeats of `started`, which go on until the record has been checked against the processor's word. */
  private readonly cancelStarted: Cancel;
  private readonly listeners: (() => void)[] = [];
  /** The connect that waits for a person. After a restart, its next repeat brings it back. */
  private waiting: { command: Command; cancelPatience?: Cancel } | undefined;
  private lastError = { message: '', atMs: 0 };

  constructor(
    context: ServiceContext,
    model: DeviceModel<Type, State, Kind>,
    setup: UnitSetup<Type>,
    faults: FaultScope,
  ) {
    this.name = setup.unit.name;
    this.context = context;
    this.model = model;
    this.durable = new DurableUnit(model, setup);
    this.orders = new Orders({ unit: setup.unit, model, durable: this.durable, faults });
    this.specials = new Announcer(context, this);
    this.subscriptions = [
      context.bus.subscribe(commandTopic(this.name), (command) => this.onCommand(command)),
      context.bus.subscribe(controlTopic(this.name), (control) => this.onControl(control)),
      ...(model.serve?.(this, context.bus, context.clock) ?? []),
    ];
    this.cancelStarted = repeat(context.clock, () =>
      context.bus.publish(reportTopic, { kind: 'started', unit: this.name }),
    );
    this.specials.announce();
  }

  get ledger(): Ledger {
    return this.durable.ledger;
  }

  get epoch(): number {
    return this.ledger.epoch;
  }

  look<Result>(read: (device: Kind) => Result): Result {
    if (this.epoch === 0) throw new RefusedError(`${this.name}: ${this.durable.whyUnbooted}`);
    return orOnMediaError(
      () => read(this.durable.open()),
      (error) => {
        throw new RefusedError(error.message, remarkOn(error).noRoom);
      },
    );
  }

  lookIfPossible<Result>(read: (device: Kind) => Result): Result | undefined {
    return this.epoch === 0 ? undefined : ifPossible(() => read(this.durable.open()));
  }

  change<Result>(apply: (device: Kind, occasion: Occasion) => Result): Result {
    const { durable } = this;
    const result = this.look((device) => durable.transact(() => apply(device, durable.occasion(this.ledger.at))));
    this.afterChange();
    return result;
  }

  onCommit(listener: () => void): void {
    this.listeners.push(listener);
  }

  stop(): void {
    for (const cancel of this.subscriptions) cancel();
    this.cancelStarted();
    this.endWait();
    this.specials.stop();
    this.durable.close();
  }

  private onCommand(command: Command): void {
    if (this.refuses(command.epoch) || !this.catchUp(command)) return;
    if (command.epoch > this.epoch || command.number > this.ledger.connect) {
      this.endWait();
      this.work(command, () => this.orders.begin(command));
    } else if (command.number === this.ledger.connect) {
      const isResumable = (this.ledger.waiting?.order ?? Number.POSITIVE_INFINITY) < command.orders.length;
      if (isResumable && !this.waiting) this.work(command, () => this.orders.resume(command));
      else this.reply(command);
    }
  }

  private work(command: Command, carryOut: () => void): void {
    this.attempt(command.epoch, carryOut, (error) => this.orders.fail(command, error));
    if (this.ledger.waiting) this.wait(command);
    else this.endWait();
    // A special goes first, so that the processor's clock cannot pass its time unaware.
    this.specials.announce();
    this.reply(command);
    for (const listener of this.listeners) listener();
  }

  /** Commits `work` in an epoch. If a file fails, commits `instead`, or failing that too, only remembers it. */
  private attempt(epoch: number, work: () => void, instead: (error: MediaError) => void): void {
    orOnMediaError(
      () => {
        if (epoch > this.epoch) this.beginEpoch(epoch);
        this.durable.transact(work);
      },
      (error) => {
        this.logError(error.message);
        instead(error);
        if (epoch === this.epoch) ifPossible(() => this.durable.commit());
      },
    );
  }

  /**
   * Never goes on quietly from a record that lacks what the unit has answered. False if a new record cannot be made yet,
   * and then the message is left for its next repeat.
   */
  private catchUp({ epoch, answered }: { epoch: number; answered?: Answered }): boolean {
    if (answered && isBehind(this.ledger, epoch, answered)) {
      this.endWait();
      this.specials.stop();
      this.logError(
        orOnMediaError(
          () => this.durable.salvage(epoch, answered),
          ({ message }) => message,
        ),
      );
      if (isBehind(this.ledger, epoch, answered)) return false;
    }
    this.cancelStarted();
    return true;
  }

  private logError(message: string): void {
    const atMs = this.context.clock.now();
    if (message === this.lastError.message && atMs - this.lastError.atMs < SAME_ERROR_MS) return;
    this.lastError = { message, atMs };
    this.context.log.error({ unit: this.name }, message);
  }

  private beginEpoch(epoch: number): void {
    this.endWait();
    this.specials.stop();
    this.durable.beginEpoch(epoch);
  }

  private reply(command: Command): void {
    const { answer, waiting, withheldThrough = -1 } = this.ledger;
    if (command.issue <= withheldThrough) return;
    const { bus } = this.context;
    const { epoch, number } = command;
    const unit = this.name;
    if (answer) bus.publish(statusTopic, answerMessage(command, answer, this.durable.answerData));
    else if (waiting) bus.publish(statusTopic, { kind: 'working', unit, epoch, number });
  }

  private wait(command: Command): void {
    if (this.waiting) return;
    const { patience } = this.model;
    const cancelPatience =
      patience &&
      this.context.clock.after(patience.ms, () =>
        this.work(command, () => this.orders.resume(command, { status: patience.status, residue: 1 })),
      );
    this.waiting = { command, cancelPatience };
  }

  private endWait(): void {
    this.waiting?.cancelPatience?.();
    this.waiting = undefined;
  }

  private afterChange(): void {
    const command = this.waiting?.command;
    if (command && this.ledger.waiting) this.work(command, () => this.orders.resume(command));
    else this.endWait();
    this.specials.announce();
    for (const listener of this.listeners) listener();
  }

  private onControl(control: ControlMessage): void {
    const { bus } = this.context;
    const unit = this.name;
    if (control.kind === 'roll-call') {
      bus.publish(reportTopic, { kind: 'present', unit, epoch: this.epoch, view: this.durable.view });
    } else if (control.kind === 'acknowledge') {
      if (this.catchUp(control) && control.epoch === this.epoch) this.specials.acknowledge(control.number);
    } else if (!this.refuses(control.epoch) && this.catchUp(control)) {
      const { epoch, number } = control;
      if (epoch > this.epoch || number > this.ledger.action) this.doAction(control);
      if (number === this.ledger.action) {
        bus.publish(reportTopic, { kind: 'done', unit, epoch, number, result: this.ledger.result });
      }
    }
  }

  private doAction({ epoch, number, at, action }: Extract<ControlMessage, { kind: 'action' }>): void {
    const record = (result: ActionResult): void => {
      this.ledger.action = number;
      this.ledger.result = result;
    };
    this.attempt(
      epoch,
      () => record(this.act(action, number, this.durable.occasion(at))),
      (error) =>
        record(error instanceof NoRoomError ? { error: error.message, noRoom: true } : { error: error.message }),
    );
    this.afterChange();
  }

  private act(action: Action, number: number, occasion: Occasion): ActionResult {
    const { ledger } = this;
    if (action.do === 'fence') {
      if (action.through >= ledger.connect) {
        Object.assign(ledger, { connect: action.through, answer: undefined, waiting: undefined });
      }
      return {};
    }
    if (action.do === 'fault') return this.orders.arm(action.fault, number);
    if (action.do === 'ready') {
      if (ledger.condition === 'inoperative') return { error: `${this.name} is inoperative` };
      ledger.condition = 'ready';
      occasion.raiseSpecial(occasion.at);
    }
    const result = this.durable.device.act?.(action, occasion);
    if (!result && (action.do === 'mount' || action.do === 'unload')) return { error: `${this.name} takes no reels` };
    if (action.do === 'mount' && !result?.error) ledger.mount = number;
    if (action.do === 'unload') ledger.mount = 0;
    if (action.do === 'clear' || action.do === 'unload' || action.do === 'mount') ledger.damage = undefined;
    return result ?? {};
  }

  private refuses(epoch: number): boolean {
    if (epoch >= this.epoch) return false;
    this.context.bus.publish(reportTopic, { kind: 'refusal', unit: this.name, epoch: this.epoch, refused: epoch });
    return true;
  }
}

/** Field by field, since a spread is slow on a path that every connect takes. */
function answerMessage({ unit, epoch, number }: Command, answer: NonNullable<Ledger['answer']>, data: Words): Answer {
  const { order, started, powerOff, major, substatus, residue, lengths, characters, micros, specials, remark } = answer;
  return {
    kind: 'answer',
    unit,
    epoch,
    number,
    order,
    started,
    powerOff,
    major,
    substatus,
    residue,
    lengths,
    characters,
    micros,
    specials,
    remark,
    data,
  };
}
