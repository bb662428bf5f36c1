// What the handlers of MMEs have in common.

import type { Ios, Pat } from '@gecos/ios';
import type { Task } from '@gecos/task';
import type { Platform } from '../machine/platform.ts';
import type { Process } from './process.ts';

/** `wait` leaves the program out of the dispatcher's queue until one of its requests ends. A task runs in master mode. */
export type MmeResult = 'go-on' | 'wait' | Task;

export interface MmeContext {
  ios: Ios;
  platform: Platform;
  /** Called when a job's program has asked, with GESPEC, to wait for a special interrupt from a file's unit. */
  onSpecialAwaited(process: Process, pat: Pat): void;
}

/** `parameters` is the address of the word after the MME. */
export type MmeHandler = (context: MmeContext, process: Process, parameters: number) => MmeResult;

export type MmeTable = Record<number, MmeHandler | undefined>;

export function abortProgram(process: Process, code: string, detail: string): MmeResult {
  process.end({ code, detail });
  return 'wait';
}

export function resumeAfterMme(process: Process, words = 0): MmeResult {
  process.code.skip(words);
  return 'go-on';
}
