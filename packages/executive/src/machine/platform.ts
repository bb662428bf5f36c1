import type { Cancel } from '@gecos/bus';
import type { ConnectRequest, Host } from '@gecos/ios';
import type { Action, ActionResult, News } from '@gecos/protocol';
import type { Task } from '@gecos/task';

/** The action that makes what a unit has written survive a power cut. */
export const SYNC: Action = { do: 'fence', through: 0, sync: true };

/** What the processor service provides to the executive: machine time, and access to the units. */
export interface Platform {
  /** Returns machine time, in microseconds. */
  now(): number;
  after(micros: number, run: () => void): Cancel;
  /** Returns the machine time until the next event that could interrupt a program. Those of `except` cannot. */
  quietMicros(except: readonly (() => void)[]): number;
  connect(request: ConnectRequest): void;
  /**
   * Does an operator's action on a unit. Returns an error if the unit stays silent, but the action still runs if it
   * comes back.
   */
  act(unit: string, action: Action): Task<ActionResult>;
  /** Like `act`, but with no timeout. */
  actWhenever(unit: string, action: Action): Task<ActionResult>;
  /**
   * Like `after`, but on the clock that times silent units. Machine time would not do: at full speed, an idle machine
   * skips it.
   */
  afterLiveness(ms: number, run: () => void): Cancel;
  /** Makes sure that the unit's last connect, if it is still unanswered, will never run. */
  fence(unit: string): Task;
  /** Makes a typewriter end the read that is outstanding on it at once, with no line. */
  endRead(unit: string): void;
  /** Returns true if the unit has answered nothing for so long that it should be given up. */
  isSilent(unit: string): boolean;
  announce(news: News): void;
  /** True if a job catalogue is kept, so that work outlives the processor's process. */
  readonly keepsWork: boolean;
  /** Has the job catalogue written before anything more is sent. */
  noteWork(): void;
  /** Stores a text under `earlier/`, in a new file that is named after `name`. Returns its path in the folder. */
  setAside(name: string, text: string): string;
  /** Tells whoever started the installation something that the console alone might not bring to their notice. */
  notify(message: string): void;
  readonly trace?: Host['trace'];
  readonly traceWait: Host['traceWait'];
  /** Called as the current processor ends a turn. */
  traceTurn(program: string, micros: number): void;
}

/** Who can reach the installation. It may change when paused work goes on, so read it at each use. */
export interface Attendance {
  /** True if a person is at the console. */
  attended: boolean;
  /** True if no terminal can ever call. */
  isCutOff: boolean;
}
