// The parsed form of a script. It has been validated, so only the device's replies can make it fail.

import type { Words } from '@gecos/ge600';
import type { Action, Order } from '@gecos/protocol';
import type { ExpectedReply } from './unit-driver.ts';

/** A record from a script: its words, and how many characters the script gave before the last word was padded. */
export interface Data {
  words: Words;
  characters: number;
}

/** A time, and the value of a 1 in the last digit written. Both are in microseconds. */
export interface Time {
  micros: number;
  precision: number;
}

/** An expectation about the reply to a connect. */
export type AnswerCheck =
  | { of: 'status'; major: number; substatus?: number }
  | { of: 'flag'; flag: 'started' | 'powerOff'; value: boolean }
  | { of: 'count'; field: 'residue' | 'characters'; value: number }
  | { of: 'words'; lengths: number[] }
  | { of: 'took'; time: Time }
  | { of: 'cause'; text: string }
  | { of: 'data'; records: Data[] }
  | { of: 'reply'; reply: Exclude<ExpectedReply, 'answer'> }
  | { of: 'any status' };

export type ReelItem = { type: 'mark' } | { type: 'record'; error: boolean; data: Words };

/** An expectation about a medium. Cards are given by their lines in a deck file. */
export type MediumCheck =
  { of: 'cards'; lines: string[] } | { of: 'frames'; frames: number[] } | { of: 'reel'; items: ReelItem[] };

export const isMediumCheck = (check: Check): check is MediumCheck => ['cards', 'frames', 'reel'].includes(check.of);

export type Check =
  | AnswerCheck
  | MediumCheck
  | { of: 'error'; text: string }
  | { of: 'special'; isDue: boolean }
  | { of: 'time'; time: Time }
  | { of: 'paper'; text: string };

/** A statement that sends a connect. Unless `hasExpectedOutcome` is set, the status must be ready. */
export type ConnectDirective = ({ do: 'connect'; orders: Order[] } | { do: 'repeat' | 'reissue' }) & {
  awaited: ExpectedReply;
  /** An `expect` statement already refers to this connect. */
  hasExpectations?: boolean;
  hasExpectedOutcome: boolean;
};

/** A statement that acts as the operator. Unless `hasExpectedOutcome` is set, the action must succeed. */
export type OperatorDirective = (
  | { do: 'act'; action: Action }
  | { do: 'fence' | 'boot' }
  | { do: 'deck'; lines: string[] }
  | { do: 'type'; typed: string }
) & { hasExpectedOutcome: boolean };

export type Expectation = { do: 'expect'; checks: (Check & { sourceText: string })[] };

export type Directive =
  | ConnectDirective
  | OperatorDirective
  | Expectation
  | { do: 'wait'; micros: number }
  | { do: 'restart' | 'allow skips' };

export interface ScriptStep {
  line: number;
  /** The statement's source text, without its comment. */
  text: string;
  directive: Directive;
}

export interface Script {
  /** The file's name, for messages. */
  name: string;
  steps: ScriptStep[];
}
