// A script as the reader gives it to the runner. Nothing in it can be wrong any more, but for what the device says.

import type { Words } from '@gecos/ge600';
import type { Action, Order } from '@gecos/protocol';
import type { Awaited } from './bench.ts';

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
  | { of: 'reply'; reply: Exclude<Awaited, 'answer'> }
  | { of: 'any status' };

export type Check =
  | AnswerCheck
  | { of: 'error'; text: string }
  | { of: 'special'; isDue: boolean }
  | { of: 'time'; time: Time }
  | { of: 'paper'; text: string };

/** What goes to the unit as a connect. Unless `isJudged`, the script names no status, and ready is meant. */
export type Sending = ({ do: 'connect'; orders: Order[] } | { do: 'repeat' | 'reissue' }) & {
  awaited: Awaited;
  /** Something is expected of it. */
  isExamined?: boolean;
  isJudged: boolean;
};

/** What a person does. Unless `isJudged`, it is meant to succeed. */
export type Handling = (
  | { do: 'act'; action: Action }
  | { do: 'fence' | 'boot' }
  | { do: 'deck'; lines: string[] }
  | { do: 'type'; typed: string }
) & { isJudged: boolean };

export type Expectation = { do: 'expect'; checks: (Check & { wording: string })[] };

export type Deed = Sending | Handling | Expectation | { do: 'wait'; micros: number } | { do: 'restart' };

export interface Step {
  line: number;
  /** As it was written, without its comment. */
  text: string;
  deed: Deed;
}

export interface Script {
  /** The file's name, for messages. */
  name: string;
  steps: Step[];
}
