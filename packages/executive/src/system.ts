// The parts of the executive as they see each other, the machine room as they all see it, and their ways to wait.

import type { Cancel } from '@gecos/bus';
import type { ConnectRequest, Host, Ios, PhysicalUnit } from '@gecos/ios';
import type { Action, ActionResult, News } from '@gecos/protocol';
import type { Site } from '@gecos/site';
import type { Signal, Task, Wait } from '@gecos/task';
import type { Allocator } from './allocation/allocator.ts';
import type { Handlers } from './allocation/handlers.ts';
import type { Memory } from './allocation/memory.ts';
import type { Peripherals } from './allocation/peripherals.ts';
import type { Space } from './allocation/space.ts';
import type { Swapper } from './allocation/swapper.ts';
import type { Dispatcher } from './dispatch/dispatcher.ts';
import type { Console } from './gepop/console.ts';
import type { Operator } from './gepop/operator.ts';
import type { Gepr } from './gepr/gepr.ts';
import type { Outages } from './gepr/outages.ts';
import type { JobTable } from './jobs/job-table.ts';
import type { UnreadMedia } from './jobs/unread-media.ts';
import type { Library } from './programs/activities.ts';
import type { Remarks } from './remarks.ts';
import type { Stations } from './remote/stations.ts';

/** What the processor service gives the executive: machine time, and a way to the units. */
export interface MachineRoom {
  /** Machine time, in microseconds. */
  now(): number;
  after(micros: number, run: () => void): Cancel;
  /** How long it will be before anything else can happen. */
  quietMicros(): number;
  connect(request: ConnectRequest): void;
  /** An operator's action on a unit. It ends with an error if the unit stays silent, but is still done if it comes back. */
  act(unit: string, action: Action): Task<ActionResult>;
  /** The same, but it waits however long the unit is silent. */
  actWhenever(unit: string, action: Action): Task<ActionResult>;
  /** Like `after`, in liveness time. At full speed, an idle machine passes any machine time at once. */
  afterLiveness(ms: number, run: () => void): Cancel;
  /** Makes sure that the unit's last connect, if it has had no answer, will never run. */
  fence(unit: string): Task;
  /** Whether the unit has left everything unanswered for so long that it should be given up. */
  isSilent(unit: string): boolean;
  announce(news: News): void;
  readonly trace?: Host['trace'];
}

export interface System {
  readonly site: Site;
  readonly room: MachineRoom;
  readonly library: Library;
  /** No terminal can ever call. */
  readonly isCutOff: boolean;
  readonly ios: Ios;
  readonly dispatcher: Dispatcher;
  readonly memory: Memory;
  readonly swapper: Swapper;
  readonly space: Space;
  readonly peripherals: Peripherals;
  readonly handlers: Handlers;
  readonly allocator: Allocator;
  readonly console: Console;
  readonly operator: Operator;
  readonly gepr: Gepr;
  readonly outages: Outages;
  readonly jobs: JobTable;
  readonly unread: UnreadMedia;
  readonly stations: Stations;
  readonly remarks: Remarks;
  /** Notified after each interrupt, and whenever GEPR has done with an entry. */
  readonly settled: Signal;
  /** The installation cannot go on. */
  fail(reason: string): void;
}

export const SECOND = 1_000_000;

export function delay(room: MachineRoom, micros: number): Wait {
  return (resume) => void room.after(micros, resume);
}

/** Waits for a condition, which is tested at each signal, for so much machine time at most. True if it came to hold. */
export function* within(room: MachineRoom, micros: number, signal: Signal, condition: () => boolean): Task<boolean> {
  let isLate = false;
  const cancel = room.after(micros, () => {
    isLate = true;
    signal.notify();
  });
  yield* signal.until(() => isLate || condition());
  cancel();
  return condition();
}

/** Longer than a rewind of 2,400 feet. If the special interrupt has not come by then, the unit is asked again. */
const SPECIAL_PATIENCE_MICROS = 120 * SECOND;

/** Waits for the special interrupt that ends a unit's busy status. False if it did not come. */
export function awaitSpecial({ room, settled }: System, unit: PhysicalUnit): Task<boolean> {
  const seen = unit.specialsAtStatus;
  return within(room, SPECIAL_PATIENCE_MICROS, settled, () => unit.specials > seen);
}
