import type { Cancel } from '@gecos/bus';
import type { ConnectRequest, Host } from '@gecos/ios';
import type { Action, ActionResult, News } from '@gecos/protocol';
import type { Task } from '@gecos/task';

/** What the processor service gives the executive: machine time, and a way to the units. */
export interface Platform {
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
