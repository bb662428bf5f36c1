// Parses the statements that act as the operator, such as `ready`, `mount` and `fault`.

import { type DeviceType, faultKindsOf } from '@gecos/devices';
import { type Action, MAX_SEED, MAX_TEXT_CHARACTERS, reelSerial } from '@gecos/protocol';
import type { Unit } from '@gecos/site';
import { oneOf } from '../errors.ts';
import type { OperatorDirective } from '../steps.ts';
import type { ScriptStatement } from './statement.ts';

type Reader = (statement: ScriptStatement, unit: Unit) => OperatorDirective;

const LONGEST_REEL_FEET = 3600;
const MAX_CONNECTS = 1_000_000;

const act = (action: Action): OperatorDirective => ({ do: 'act', action, hasExpectedOutcome: false });

function mount(statement: ScriptStatement): OperatorDirective {
  const reel = statement.peek().toUpperCase();
  if (!reelSerial.safeParse(reel).success) statement.failExpecting("a reel's serial, of 1 to 12 letters and digits");
  statement.taken++;
  const fresh = statement.accept('fresh');
  if (statement.peek(1) !== 'feet') {
    statement.end('fresh', 'N feet');
    return act({ do: 'mount', reel, fresh });
  }
  const feet = statement.integer("the reel's length", 1, LONGEST_REEL_FEET);
  statement.accept('feet');
  return act({ do: 'mount', reel, fresh, feet });
}

function rate(statement: ScriptStatement): number {
  return Number((statement.match(/^(0?\.\d+|0|1|1\.0+)$/) ?? statement.failExpecting('a rate from 0 to 1'))[0]);
}

const FAULT_TIMING: Record<string, (statement: ScriptStatement) => object> = {
  after: (it) => ({ after: it.integer('a count of connects', 0, MAX_CONNECTS) }),
  times: (it) => ({ times: it.integer('a count of strikes', 1, MAX_CONNECTS) }),
  rate: (it) => ({ rate: rate(it) }),
  seed: (it) => ({ seed: it.integer('a seed', 0, MAX_SEED) }),
};

function fault(statement: ScriptStatement, { name, type }: Unit): OperatorDirective {
  const kinds = faultKindsOf(type);
  const kind =
    kinds.find((it) => statement.accept(it)) ?? statement.failExpecting(`a fault of a ${type}: ${oneOf(kinds)}`);
  const armed = { target: name, kind, seed: 0 };
  while (!statement.isEnded) {
    statement.accept(',');
    const key = statement.choose(FAULT_TIMING) ?? statement.failExpecting('after N, times N, rate R or seed N');
    Object.assign(armed, key(statement));
  }
  return act({ do: 'fault', fault: armed });
}

function answer(statement: ScriptStatement): OperatorDirective {
  const prompt = statement.text('the prompt', MAX_TEXT_CHARACTERS);
  if (!statement.accept('with')) statement.failExpecting('with "LINE"');
  return act({ do: 'answer', prompt, line: statement.text('the line', MAX_TEXT_CHARACTERS) });
}

function deck(statement: ScriptStatement): OperatorDirective {
  const lines: string[] = [];
  do lines.push(statement.text('a line of the deck', MAX_TEXT_CHARACTERS));
  while (statement.accept(','));
  statement.end('a comma');
  return { do: 'deck', lines, hasExpectedOutcome: false };
}

const OF_EVERY_TYPE: Record<string, Reader> = {
  ready: () => act({ do: 'ready' }),
  clear: () => act({ do: 'clear' }),
  fault,
  fence: () => ({ do: 'fence', hasExpectedOutcome: false }),
  boot: () => ({ do: 'boot', hasExpectedOutcome: false }),
};

const OF_ONE_TYPE: Partial<Record<DeviceType, Record<string, Reader>>> = {
  'card-reader': { deck },
  'magnetic-tape': { mount, unload: (it) => act({ do: 'unload', scratch: it.accept('scratch') }) },
  typewriter: {
    answer,
    type: (it) => ({ do: 'type', typed: it.text('a line', MAX_TEXT_CHARACTERS), hasExpectedOutcome: false }),
  },
};

export function operatorStatementsOf(type: DeviceType): Record<string, Reader> {
  return { ...OF_ONE_TYPE[type], ...OF_EVERY_TYPE };
}
