// A script as the reader gives it to the runner. Nothing in it can be wrong any more, but for what the device says.

import type { Words } from '@gecos/ge600';
import type { Action, Order } from '@gecos/protocol';
import type { ExpectedReply } from './unit-driver.ts';

/** A record as it is written in a script: whole words, of which so many characters were given. */
export interface Data {
  words: Words;
  characters: number;
}

/** A time, and the worth of its last digit, both in microseconds. */
export interface Time {
  micros: number;
  precision: number;
}

/** What is expected of a connect. */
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

export type Check =
  | AnswerCheck
  | { of: 'error'; text: string }
  | { of: 'special'; isDue: boolean }
  | { of: 'time'; time: Time }
  | { of: 'paper'; text: string };

/** What goes to the unit as a connect. Unless `isJudged`, the script names no status, and ready is meant. */
export type ConnectDirective = ({ do: 'connect'; orders: Order[] } | { do: 'repeat' | 'reissue' }) & {
  awaited: ExpectedReply;
  /** Something is expected of it. */
  hasExpectations?: boolean;
  hasExpectedOutcome: boolean;
};

/** What a person does. Unless `isJudged`, it is meant to succeed. */
export type OperatorDirective = (
  | { do: 'act'; action: Action }
  | { do: 'fence' | 'boot' }
  | { do: 'deck'; lines: string[] }
  | { do: 'type'; typed: string }
) & { hasExpectedOutcome: boolean };

export type Expectation = { do: 'expect'; checks: (Check & { sourceText: string })[] };

export type Directive =
  ConnectDirective | OperatorDirective | Expectation | { do: 'wait'; micros: number } | { do: 'restart' };

export interface ScriptStep {
  line: number;
  /** As it was written, without its comment. */
  text: string;
  directive: Directive;
}

export interface Script {
  /** The file's name, for messages. */
  name: string;
  steps: ScriptStep[];
}
