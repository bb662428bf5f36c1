// One tape handler: whether it can take an order, and the operator's mounting and unloading of reels.

import type { Action, ActionResult, DeviceFaultKind, Order } from '@gecos/bus';
import { CommonStatus, TapeStatus } from '@gecos/ge600';
import { ifPossible, orOnMediaError, type Reel } from '@gecos/media';
import { type Device, type Occasion, type Outcome, refuse, type UnitSetup } from '@gecos/peripheral';
import { changesTape, needsNineTracks, type Operation, operationOf } from './commands.ts';
import { changedWhileMounted, type Held, hold, resume } from './custody.ts';
import { chooseReel, type MountAction, placeOf } from './library.ts';
import { feet, MAX_REEL_FEET } from './measures.ts';
import type { HandlerState, MountedReel } from './state.ts';
import { Transport } from './transport.ts';

/** The reels that are on the service's other handlers. */
export type Neighbours = () => { unit: string; tape: MountedReel }[];

export class Handler implements Device {
  private readonly setup: UnitSetup<'magnetic-tape'>;
  private readonly state: HandlerState;
  private readonly neighbours: Neighbours;
  private held: Held | undefined;
  private lastOperation: Operation | undefined;

  /** It never fails, so that a reel whose file is in trouble can still be unloaded. */
  constructor(setup: UnitSetup<'magnetic-tape'>, state: HandlerState, neighbours: Neighbours) {
    this.setup = setup;
    this.state = state;
    this.neighbours = neighbours;
    const { tape } = this;
    if (tape) ifPossible(() => this.reelOf(tape));
  }

  get tape(): MountedReel | undefined {
    return this.state.reel;
  }

  execute(order: Order, occasion: Occasion, fault?: 'parity' | 'end-of-tape'): Outcome {
    const { tape } = this;
    const operation = operationOf(order);
    if (!operation) return refuse(CommonStatus.badOpcode);
    // After a kill, the first order would be redone on tape that the second had already overwritten.
    if (changesTape(operation) && occasion.isSecond) {
      return refuse(CommonStatus.badOpcode, 'a write to tape cannot be the second command of a connect');
    }
    if (tape && occasion.at < tape.rewoundAt) return refuse(TapeStatus.rewinding);
    if (!tape || tape.isUnloaded) return refuse(TapeStatus.standby);
    if (tape.sevenTrack && needsNineTracks(order)) return refuse(TapeStatus.nineTrackError);
    if (changesTape(operation) && !tape.ring) return refuse(TapeStatus.writeProtected, this.whyProtected(tape));

    const reel = this.reelOf(tape);
    // A look at the file would slow a run of records by a tenth, and a mark or a rewind follows them.
    const goesOn = operation === this.lastOperation && order.lengths.length > 0;
    if (!goesOn && reel.isChanged) return this.changed(tape);
    this.lastOperation = operation;
    const transport = new Transport(reel, tape);
    if (fault === 'end-of-tape') tape.marker = Math.min(tape.marker, tape.travel);
    if (operation === 'unload') tape.isUnloaded = true;
    return orOnMediaError(
      () => perform(transport, operation, order, occasion, fault === 'parity' ? order.count >> 1 : undefined),
      (error) => {
        if (changesTape(operation) || !reel.isChanged) throw error;
        return this.changed(tape);
      },
    );
  }

  takesRecords(order: Order): boolean {
    return operationOf(order) !== undefined;
  }

  suffer(kind: DeviceFaultKind, order: Order, occasion: Occasion): Outcome | undefined {
    const isOurs = kind === 'end-of-tape' || (kind === 'parity' && order.lengths.length > 0);
    return isOurs ? this.execute(order, occasion, kind) : undefined;
  }

  isProneTo(kind: DeviceFaultKind, orders: readonly Order[]): boolean {
    const { tape } = this;
    if (kind !== 'end-of-tape' || !tape?.ring || tape.isUnloaded || orders.length > 1) return false;
    const operation = operationOf(orders[0]);
    return operation === 'write' || operation === 'mark';
  }

  act(action: Action, occasion: Occasion): ActionResult | undefined {
    if (action.do === 'unload') return this.unload(action.scratch);
    if (action.do !== 'mount') return undefined;
    return orOnMediaError(
      () => this.mount(action, occasion),
      ({ message }) => ({ error: message }),
    );
  }

  close(): void {
    const { held } = this;
    this.held = undefined;
    this.lastOperation = undefined;
    held?.release();
  }

  /** A reel that is on the handler already comes off, but only once the new one is sure. */
  private mount(action: MountAction, occasion: Occasion): ActionResult {
    const { setup, tape } = this;
    const others = this.neighbours();
    const mounted = [...others.map((it) => it.tape), ...(tape ? [tape] : [])].map((it) => it.name);
    const choice = chooseReel(setup, action, mounted);
    const identity = placeOf(setup.folder, choice).identity();
    const isSameFile = (other: MountedReel): boolean =>
      ifPossible(() => placeOf(setup.folder, other).identity()) === identity;
    // One file may stand in for two reels, as long as neither can be written.
    const clashes = (other: MountedReel): boolean =>
      other.name === choice.name || (isSameFile(other) && (other.ring || choice.ring));
    const rival = others.find((it) => clashes(it.tape));
    if (rival) return { error: `reel ${choice.name} is on ${rival.unit}` };

    if (tape && isSameFile(tape)) this.close();
    const held = hold(setup.folder, choice);
    ifPossible(() => this.close());
    this.held = held;
    const { format, sevenTrack, size } = held.reel;
    this.state.reel = {
      ...choice,
      format,
      sevenTrack,
      ring: choice.ring && format === 'simh',
      size,
      position: 0,
      travel: 0,
      marker: feet(Math.min(action.feet ?? setup.unit.reelFeet, MAX_REEL_FEET)),
      rewoundAt: 0,
      isUnloaded: false,
    };
    occasion.raiseSpecial(occasion.at);
    return { reel: choice.name };
  }

  private unload(scratch: boolean): ActionResult {
    const { tape } = this;
    if (tape?.isFresh && scratch) ifPossible(() => placeOf(this.setup.folder, tape).remove());
    ifPossible(() => this.close());
    this.state.reel = undefined;
    return {};
  }

  /** This is not thrown, since the rollback would take the file's new length for a write to be undone. */
  private changed(tape: MountedReel): Outcome {
    this.lastOperation = undefined;
    return refuse(TapeStatus.handlerCheck, changedWhileMounted(this.setup.folder, tape));
  }

  private reelOf(tape: MountedReel): Reel {
    this.held ??= resume(this.setup.folder, tape);
    return this.held.reel;
  }

  private whyProtected(tape: MountedReel): string {
    const why = tape.format === 'p7b' ? 'a P7B image cannot be written' : 'no write ring; add ,ring to its --mount';
    return `${placeOf(this.setup.folder, tape).label}: ${why}`;
  }
}

function perform(transport: Transport, operation: Operation, order: Order, occasion: Occasion, bad?: number): Outcome {
  switch (operation) {
    case 'status':
      return transport.status();
    case 'read':
      return transport.read(order, bad);
    case 'write':
      return transport.write(order, bad);
    case 'mark':
      return transport.writeMarks(order.count);
    case 'erase':
      return transport.erase(order.count);
    case 'forward-record':
      return transport.space('forward', 'record', order.count);
    case 'forward-file':
      return transport.space('forward', 'file', order.count);
    case 'back-record':
      return transport.space('backward', 'record', order.count);
    case 'back-file':
      return transport.space('backward', 'file', order.count);
    case 'rewind':
    case 'unload':
      return transport.rewind(occasion);
  }
}
