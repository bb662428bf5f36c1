// What the handlers of MMEs have in common.

import type { Task } from '@gecos/task';
import type { System } from '../system.ts';
import type { Process } from './process.ts';

/** `wait` leaves the program out of the dispatcher's queue until one of its requests ends. A task runs in master mode. */
export type Served = 'go-on' | 'wait' | Task;

/** `parameters` is the address of the word after the MME. */
export type Handler = (system: System, process: Process, parameters: number) => Served;

export type MmeTable = Record<number, Handler | undefined>;

export function abort(process: Process, code: string, detail: string): Served {
  process.end({ code, detail });
  return 'wait';
}

export function goOn(process: Process, words = 0): Served {
  process.code.skip(words);
  return 'go-on';
}
