// The statements by which a script plays the operator.

import { type DeviceType, faultKindsOf } from '@gecos/devices';
import { type Action, MAX_SEED, MAX_TEXT_CHARACTERS, reelSerial } from '@gecos/protocol';
import type { Unit } from '@gecos/site';
import { oneOf } from '../errors.ts';
import type { Handling } from '../steps.ts';
import type { Statement } from './statement.ts';

type Reader = (statement: Statement, unit: Unit) => Handling;

const LONGEST_REEL_FEET = 3600;
const MOST_CONNECTS = 1_000_000;

const act = (action: Action): Handling => ({ do: 'act', action, isJudged: false });

function mount(statement: Statement): Handling {
  const reel = statement.peek().toUpperCase();
  if (!reelSerial.safeParse(reel).success) statement.want("a reel's serial, of 1 to 12 letters and digits");
  statement.taken++;
  const fresh = statement.accept('fresh');
  if (statement.peek(1) !== 'feet') {
    statement.end('fresh', 'N feet');
    return act({ do: 'mount', reel, fresh });
  }
  const feet = statement.whole("the reel's length", 1, LONGEST_REEL_FEET);
  statement.accept('feet');
  return act({ do: 'mount', reel, fresh, feet });
}

function rate(statement: Statement): number {
  return Number((statement.match(/^(0?\.\d+|0|1|1\.0+)$/) ?? statement.want('a rate from 0 to 1'))[0]);
}

const FAULT_TIMING: Record<string, (statement: Statement) => object> = {
  after: (it) => ({ after: it.whole('a count of connects', 0, MOST_CONNECTS) }),
  times: (it) => ({ times: it.whole('a count of strikes', 1, MOST_CONNECTS) }),
  rate: (it) => ({ rate: rate(it) }),
  seed: (it) => ({ seed: it.whole('a seed', 0, MAX_SEED) }),
};

function fault(statement: Statement, { name, type }: Unit): Handling {
  const kinds = faultKindsOf(type);
  const kind = kinds.find((it) => statement.accept(it)) ?? statement.want(`a fault of a ${type}: ${oneOf(kinds)}`);
  const armed = { target: name, kind, seed: 0 };
  while (!statement.isEnded) {
    statement.accept(',');
    const key = statement.choose(FAULT_TIMING) ?? statement.want('after N, times N, rate R or seed N');
    Object.assign(armed, key(statement));
  }
  return act({ do: 'fault', fault: armed });
}

function answer(statement: Statement): Handling {
  const prompt = statement.text('the prompt', MAX_TEXT_CHARACTERS);
  if (!statement.accept('with')) statement.want('with "LINE"');
  return act({ do: 'answer', prompt, line: statement.text('the line', MAX_TEXT_CHARACTERS) });
}

function deck(statement: Statement): Handling {
  const lines: string[] = [];
  do lines.push(statement.text('a line of the deck', MAX_TEXT_CHARACTERS));
  while (statement.accept(','));
  statement.end('a comma');
  return { do: 'deck', lines, isJudged: false };
}

const OF_EVERY_TYPE: Record<string, Reader> = {
  ready: () => act({ do: 'ready' }),
  clear: () => act({ do: 'clear' }),
  fault,
  fence: () => ({ do: 'fence', isJudged: false }),
  boot: () => ({ do: 'boot', isJudged: false }),
};

const OF_ONE_TYPE: Partial<Record<DeviceType, Record<string, Reader>>> = {
  'card-reader': { deck },
  'magnetic-tape': { mount, unload: (it) => act({ do: 'unload', scratch: it.accept('scratch') }) },
  typewriter: {
    answer,
    type: (it) => ({ do: 'type', typed: it.text('a line', MAX_TEXT_CHARACTERS), isJudged: false }),
  },
};

export function handlingsOf(type: DeviceType): Record<string, Reader> {
  return { ...OF_ONE_TYPE[type], ...OF_EVERY_TYPE };
}
