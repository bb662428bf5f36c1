// The public types of `verify`. This file imports no workspace, so that its declarations stand alone.

import type { DeviceType } from './schema-types.ts';

export interface VerifyOptions {
  /** The shell command that starts the device. Without it, our own is judged. */
  command?: string;
  /** Only the rules with one of these texts in their names are tried. */
  rules?: readonly string[];
  /** The seed of the first random sequence; 1 by default. */
  seed?: number;
  /** How many random sequences; 3 by default. */
  sequences?: number;
  /** How long the device may take to start, or to reply; 10 by default. */
  timeoutSeconds?: number;
  /** How many copies of the device run at once; 4 by default. */
  workers?: number;
  /** Ends the call, which then rejects with a StoppedError once its processes are gone. */
  signal?: AbortSignal;
}

export interface RuleReport {
  name: string;
  outcome: 'passed' | 'failed' | 'skipped';
  /** Why it failed or was skipped, on one line. */
  message?: string;
  /** For a rule that was tried and failed: what was looked at, and how it differed. */
  subject?: string;
  expected?: string;
  got?: string;
  /** With those: what was sent (`>`), what came back (`<`), and in brackets what else was done. */
  messages?: string[];
  /** With those: the last lines that the command wrote. */
  stderr?: string[];
  seconds: number;
}

/** What `gecos verify --json` prints. */
export interface VerifyReport {
  outcome: 'passed' | 'failed';
  type: DeviceType;
  seconds: number;
  rules: RuleReport[];
}
