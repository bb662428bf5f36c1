// The line modes and the reasons for rejection. The test plays the DATANET-30, so that it can say anything at any time.

import { halves, NO_WORDS, Words } from '@gecos/ge600';
import { commandTopic, statusTopic } from '@gecos/protocol';
import { expect, test } from 'vitest';
import { codeOf, startPrograms } from '../support/remote.ts';

const AB = codeOf('AB');

function icmWords({ station = AB, line = 1, operation, words = 1, reason = 0, spoil = 0 }) {
  const characters = [station >> 6, station & 63, line, 4, 0, operation, 0, words >> 6, words & 63, reason, 0];
  characters.push(characters.reduce((sum, it) => sum ^ it, spoil));
  return [0, 6].map((at) => characters.slice(at, at + 6).reduce((word, it) => word * 64 + it, 0));
}

function puppet() {
  const rig = startPrograms({
    *STAY(io) {
      const station = yield* io.inquire('STAY');
      yield* io.ask(station, '?');
      yield* io.inquire('NEVER');
    },
    // It ends with output that the full line cannot take.
    *QUIT(io) {
      const station = yield* io.inquire('QUIT');
      for (const text of ['FULL', 'HELD']) yield* io.issue(3, station, io.buffer(text));
    },
  });
  rig.until(() => rig.executive.ios.network.inquiries.length === 3);
  rig.kill('datanet-30');
  const unit = { unit: 'DN1', epoch: 1 };
  const state = { specials: 0, offered: [], outcome: undefined, writes: [], rejectNext: false };
  rig.bus.subscribe(commandTopic('DN1'), ({ number, orders: [{ opcode, lengths, data }] }) => {
    state.modeAfter ??= state.outcome && modeOf();
    const answer = {
      kind: 'answer',
      ...unit,
      number,
      order: 0,
      started: true,
      powerOff: false,
      major: 0,
      substatus: 0,
    };
    const rest = { residue: 0, characters: 0, micros: 0, specials: state.specials, lengths, data: NO_WORDS };
    if (opcode === 0o01) {
      const words = Words.of(state.offered.shift() ?? []);
      Object.assign(rest, { lengths: [Math.min(words.length, lengths[0])], data: words.view(0, lengths[0]) });
      if (state.offered.length > 0) answer.major = 6;
      else state.outcome ??= 'taken';
    } else {
      const operation = data.get(0) % 64;
      state.writes.push(operation);
      if (operation === 0o12) Object.assign(state, { offered: [], outcome: `rejected ${data.character(9)}` });
      if (operation === 0o10) answer.substatus = 1;
      if (state.rejectNext && operation !== 0o12) answer.major = 6;
      state.rejectNext = false;
    }
    rig.bus.publish(statusTopic, { ...answer, ...rest });
  });
  const modeOf = () => rig.executive.ios.network.datanets[0].lines.get(1)?.mode ?? 0;

  /** Gives `taken` with the mode that the line is then in, or `rejected` with the reason. */
  function say(icm, data = [0]) {
    Object.assign(state, {
      offered: [icmWords({ words: data.length, ...icm }), data],
      outcome: undefined,
      modeAfter: undefined,
    });
    rig.bus.publish(statusTopic, { kind: 'special', ...unit, number: ++state.specials, at: 0 });
    rig.clock.advance(0);
    const result = state.outcome === 'taken' ? `taken ${state.modeAfter ?? modeOf()}` : state.outcome;
    rig.clock.advance(2000);
    return result;
  }
  return { ...rig, say, state, modeOf };
}

const connect = (name) => [{ operation: 0o34 }, [codeOf(name.padEnd(6))]];
const EMPTY_BLOCK = [{ operation: 0o25 }, [halves(1, 0)]];

/** What puts a line in each mode. A first block is turned away until remote GEIN has a buffer for it. */
const WAYS_IN = {
  0: [],
  1: [[{ operation: 0o27 }]],
  2: [connect('QUIT')],
  3: [connect('STAY')],
  4: [[{ operation: 0o32 }]],
  5: [EMPTY_BLOCK, EMPTY_BLOCK],
  6: [connect('TSS')],
  7: [connect('NOBODY')],
  9: [[{ operation: 0o33 }]],
};

// The mode that each operation leads to. `-` is illegal, and `w` is legal but has to wait for somewhere to go.
const TABLE = `
      24 25 26 27 30 31 32 33 34 35 36 37
  0    -  w  w  4  -  -  4  9  7  -  0  0
  1    -  w  w  4  -  1  4  9  7  -  0  1
  2    -  -  -  2  -  2  -  -  -  w  0  2
  3    -  -  -  3  -  3  -  -  -  3  0  3
  4    1  -  -  4  4  4  -  -  -  -  0  4
  5    -  5  5  -  -  -  -  -  -  -  0  5
  6    -  -  -  6  -  6  -  -  -  6  0  6
  7    -  -  -  7  -  7  -  -  -  w  0  7
  9    1  -  -  -  -  -  -  -  -  -  0  9`;

const [OPERATIONS, ...ROWS] = TABLE.trim()
  .split('\n')
  .map((row) => row.trim().split(/ +/));
const PAIRS = ROWS.flatMap(([mode, ...cells]) => cells.map((cell, at) => [mode, OPERATIONS[at], cell]));

test.each(PAIRS)('in mode %s, operation %s gives %s', (mode, operation, cell) => {
  const rig = puppet();
  for (const step of WAYS_IN[mode]) rig.say(...step);
  expect(rig.modeOf()).toBe(Number(mode));
  const expected = { '-': 'rejected 2', w: 'rejected 1' }[cell] ?? `taken ${cell}`;
  expect(rig.say({ operation: Number.parseInt(operation, 8) })).toBe(expected);
});

test.each([
  [1, 'a line that is not there', { line: 32 }],
  [1, 'line 0', { line: 0 }],
  [2, 'an undefined operation', { operation: 0o23 }],
  [2, "one of the GE-635's own", { operation: 0o10 }],
  [3, "another station's ID on the line", { station: codeOf('CD') }],
  [3, 'an ID that is in use, on a new line', { line: 2, operation: 0o32 }],
  [3, 'no ID', { line: 2, operation: 0o32, station: 0 }],
  [4, 'no data', { words: 0 }],
  [4, 'more than an input area holds', { words: 32 }],
  [5, 'a wrong checksum', { spoil: 0o40 }],
])('reason %i rejects %s, and the retry is taken', (reason, _name, wrong) => {
  const rig = puppet();
  rig.say(...connect('STAY'));
  expect(rig.say({ operation: 0o35, ...wrong })).toBe(`rejected ${reason}`);
  expect(rig.say({ operation: 0o35 })).toBe('taken 3');
});

test('a rejection is not rejected, however wrong it is, and the write is tried again', () => {
  const rig = puppet();
  rig.state.rejectNext = true;
  rig.say(...connect('STAY'));
  expect(rig.state.writes).toEqual([0o11, 0o11]);
  expect(rig.say({ operation: 0o37, line: 50, words: 0, spoil: 1 })).toBe('taken 3');
});

test("input that is shorter than its ICM says is not made up with another line's", () => {
  const rig = puppet();
  const secret = codeOf('SECRET');
  rig.say({ operation: 0o34, line: 2, station: codeOf('CD') }, [codeOf('TSS   ')]);
  rig.say(...connect('STAY'));
  const { program, remote } = rig.executive.ios.network.stations.get(AB).reading;
  rig.say({ operation: 0o35, line: 2, station: codeOf('CD') }, [0, ...Array(30).fill(secret)]);
  rig.say({ operation: 0o35, words: 31 }, [0]);
  expect(rig.executive.ios.core.view(program.lal + remote.input, 31).toArray()).toEqual(Array(31).fill(0));
});

test('after eight bad ICMs in a row, the channel is left for 15 seconds to time out', () => {
  const rig = puppet();
  for (let count = 0; count < 8; count++) rig.say({ operation: 0o32, spoil: 1 });
  expect(rig.say({ operation: 0o32 })).toBeUndefined();
  rig.clock.advance(12_000);
  expect([rig.modeOf(), rig.returns('GEEPR')]).toEqual([4, ['time-out']]);
});
