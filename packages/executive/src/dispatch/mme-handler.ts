// Types and helpers that the MME handlers share.

import type { Ios, Pat } from '@gecos/ios';
import type { Task } from '@gecos/task';
import type { Platform } from '../machine/platform.ts';
import type { Process } from './process.ts';

/**
 * What the dispatcher does after an MME: `go-on` queues the program again, `wait` leaves it out of the queue until one
 * of its requests ends, and a task is run in master mode before the program continues.
 */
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
