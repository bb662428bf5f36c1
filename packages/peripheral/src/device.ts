// What a type of device supplies. The rest, which is the same for all, is in unit.ts.
//
// A device keeps all that must outlive its process in `state`, a plain JSON value that it changes in place. After each
// call the state is committed, so a device writes its medium first and then simply returns. When a call throws a
// MediaError, or the process dies, the device is opened again with the last committed state.

import type { Bus, Cancel, Clock } from '@gecos/bus';
import type { DeviceFaultKind, DeviceType } from '@gecos/devices';
import type { Status, Words } from '@gecos/ge600';
import { DamageError, type Folder, type MediaError, type Mount, NoRoomError } from '@gecos/media';
import type { Action, ActionResult, Order, Remark, UnitView } from '@gecos/protocol';
import type { Unit } from '@gecos/site';
import type * as z from 'zod';

export interface UnitSetup<Type extends DeviceType = DeviceType> {
  unit: Unit<Type>;
  folder: Folder;
  /** Every `--mount` of the installation; the device picks its own. */
  mounts: readonly Mount[];
}

/** How an order ended. What is left out is zero or empty. */
export interface Outcome {
  status: Status;
  /** The order was refused before anything moved: an initiation interrupt, with the whole count as residue. */
  refused?: boolean;
  /** Records or repeats that were not completed. A record that met an error is one of them. */
  residue?: number;
  /** The words moved for each record that was begun, never more than the order gave or had room for. */
  lengths?: number[];
  /** For input: those words, one record after another. */
  data?: Words;
  /** Characters used in the last word read. */
  characters?: number;
  /** Machine time taken. */
  micros?: number;
  remark?: Remark;
}

export function refuse(status: Status, cause?: string): Outcome {
  return { status, refused: true, remark: cause === undefined ? undefined : { cause } };
}

export function remarkOn(error: MediaError): Remark {
  const cause = error.message;
  if (error instanceof DamageError) return { cause, damaged: true };
  return error instanceof NoRoomError ? { cause, noRoom: true } : { cause };
}

/** What a device may know and do while it serves a call. */
export interface Occasion {
  /** Machine time, in microseconds. */
  at: number;
  /** The order is the second of its connect. */
  isSecond: boolean;
  /** Raises a special interrupt at a machine time, now or later. */
  raiseSpecial(at: number): void;
}

export interface Device {
  /**
   * Carries out an order. Request status and reset status come here too. `waiting` means that the order needs a person
   * and has changed nothing; it is offered again after each change to the device.
   */
  execute(order: Order, occasion: Occasion): Outcome | 'waiting';

  /**
   * Carries out an order as a fault would have it. Giving nothing leaves it to the common rule in fault-points.ts. Only
   * the last order of a connect is ever struck.
   */
  suffer?(kind: DeviceFaultKind, order: Order, occasion: Occasion): Outcome | undefined;

  /**
   * Whether an order's records suit its opcode. The common rule for a fault carries out half of them, and asks this
   * first, since half of too many may be few enough.
   */
  takesRecords?(order: Order): boolean;

  /** Whether a fault that only this type has, such as `end-of-tape`, can strike these orders. */
  isProneTo?(kind: DeviceFaultKind, orders: readonly Order[]): boolean;

  /** Does an operator's action. Giving nothing means that it has no bearing on this type. */
  act?(action: Action, occasion: Occasion): ActionResult | undefined;

  /**
   * Takes off the medium whatever was written after the state was committed. It is called before the first connect or
   * action, and not at the opening, since until then the record may be an older copy.
   */
  undo?(): void;

  close(): void;
}

/** A client's way to a unit. */
export interface UnitAccess<Kind extends Device> {
  readonly name: string;
  readonly epoch: number;
  /** Throws RefusedError before the first boot, and in place of a MediaError. */
  look<Result>(read: (device: Kind) => Result): Result;
  /** Gives nothing where `look` would throw. */
  lookIfPossible<Result>(read: (device: Kind) => Result): Result | undefined;
  /** Changes the device and commits the change. It throws as `look` does. */
  change<Result>(apply: (device: Kind, occasion: Occasion) => Result): Result;
  /** Calls `listener` after each connect, action or change, once that is committed or undone. */
  onCommit(listener: () => void): void;
}

export interface DeviceModel<Type extends DeviceType, State, Kind extends Device = Device> {
  type: Type;
  state: z.ZodType<State>;

  /** The statuses of the faults that every type has. A MediaError gives `inoperative` too, until it is cured. */
  faultStatus: { parity: Status; attention: Status; inoperative: Status };

  /** How long an order may be `waiting`, in liveness time, and what it then gives. */
  patience?: { ms: number; status: Status };

  /** The state at a boot. `earlier` is the last that the run before committed. A kill may make this run twice. */
  begin(setup: UnitSetup<Type>, earlier: State | undefined): State;

  /**
   * The state to go on with in mid-boot when the last one is lost. It keeps what the medium holds, and gives no later job
   * data that may be another's. Without it, the unit begins as at a boot.
   */
  salvage?(setup: UnitSetup<Type>, cause: string): State;

  /** No job owns a unit of this type, so the loss of its state fails one connect, and not all until the job is done. */
  isShared?: boolean;

  /** Opens the medium. A DamageError from here counts as the loss of the state. */
  open(setup: UnitSetup<Type>, state: State): Kind;

  /** What is on the unit, and how far it has got. */
  view?(state: State, setup: UnitSetup<Type>): Omit<UnitView, 'condition'>;

  /** Answers clients' questions to one unit. */
  serve?(unit: UnitAccess<Kind>, bus: Bus, clock: Clock): Cancel[];
}
