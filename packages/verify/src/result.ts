import type { DeviceType } from '@gecos/devices';

export interface RuleResult {
  name: string;
  /** `skipped` is for a rule about something optional, which the device does without. */
  outcome: 'passed' | 'failed' | 'skipped';
  /** Why it failed or was skipped, on one line. */
  message?: string;
  /** For a rule that was tried and failed: what was looked at, such as `CP1.deck`. */
  subject?: string;
  expected?: string;
  got?: string;
  /** For a failure: what was sent (`>`), what came back (`<`), and in brackets what else was done. */
  messages?: string[];
  /** For a failure: the last lines that the command wrote. */
  stderr?: string[];
  seconds: number;
}

export interface VerifyResult {
  outcome: 'passed' | 'failed';
  type: DeviceType;
  seconds: number;
  rules: RuleResult[];
}
