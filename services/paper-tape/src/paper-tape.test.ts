import { appendFileSync, readFileSync, rmSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { packCodes, packFrames, toBcd } from '@gecos/ge600';
import { diskFolder } from '@gecos/media/node';

import { DEFAULT_SITE } from '@gecos/site';
import fc from 'fast-check';
import { describe, expect, test, vi } from 'vitest';
import { deviceRig, input, noData, output } from '../../../test/support/device-rig.ts';
import { temporaryFolder } from '../../../test/support/folders.ts';
import { startPaperTape } from './index.ts';

const [REQUEST, READ, PUNCH, DOUBLE, SINGLE, EDITED, RESET] = [0o00, 0o02, 0o11, 0o13, 0o16, 0o31, 0o40];
const READY = { major: 0, substatus: 0 };
const END_OF_TAPE = { major: 4, substatus: 0, started: true };
const NO_TAPE = { major: 2, substatus: 0o01, started: false };
const CHECK = { major: 2, substatus: 0o10, started: false };
const REJECTED = { major: 5, substatus: 0o01, started: false };
const CLEAR = { do: 'clear' };

const SITE = {
  subsystems: DEFAULT_SITE.subsystems
    .filter((it) => it.type !== 'paper-tape' && it.channels[0].channel !== 0)
    .concat({ type: 'paper-tape', channels: [{ channel: 0 }], units: [{ name: 'PT1' }] }),
};

const read = (words) => input(READ, words);
const double = (...frames) => output(DOUBLE, packFrames(frames));

/** Returns an answer's data as 12-bit frames, without those that its character count marks as unused. */
function framesOf({ data, characters }) {
  const frames = data.toArray().flatMap((word) => [2 ** 24, 2 ** 12, 1].map((it) => Math.floor(word / it) % 4096));
  return characters === 0 ? frames : frames.slice(0, characters / 2 - 3);
}

/** Each tape is a list of frames, mounted on PT1. */
function paperTape(tapes = [], faults = []) {
  const [dir, shelf] = [temporaryFolder(), temporaryFolder()];
  const paths = tapes.map((_, i) => join(shelf, `${i}.ptp`));
  for (const [i, path] of paths.entries()) writeFileSync(path, Uint8Array.from(tapes[i]));
  const mounts = [{ name: 'CR2', path: join(shelf, 'cards') }, ...paths.map((path) => ({ name: 'PT1', path }))];
  const folder = { ...diskFolder(dir, { durable: true }), sync: vi.fn() };
  const rig = deviceRig(startPaperTape, { site: SITE, mounts, faults, dir, folder });
  const unit = rig.unit('PT1');
  return {
    rig,
    unit,
    paths,
    punched: () => [...readFileSync(join(dir, 'PT1.ptp'))],
    /** Simulates a kill between the work and its commit, followed by a restart. */
    killDuring(order) {
      folder.sync.mockImplementationOnce(() => expect.unreachable('killed'));
      expect(() => unit.connect(order)).toThrow('killed');
      rig.restart();
    },
  };
}

describe('the reader', () => {
  test('gives three frames a word up to the room, 500 a second', () => {
    const { unit } = paperTape([[0o001, 0o200, 0o377, 0, 0o15, 0o12, 0o101]]);
    const answer = unit.connect(read(2));
    expect(answer).toMatchObject({ ...READY, residue: 0, lengths: [2], characters: 0, micros: 6e6 / 500 });
    expect(answer.data.toArray()).toEqual([0o000102000377, 0o000000150012]);
  });

  test.each([
    [[0o377], [0o037700000000], 2],
    [[1, 2, 3, 4, 0o377], [0o000100020003, 0o000403770000], 4],
    [[1, 2, 3], [0o000100020003], 0],
  ])('ends the tape %j with what was moved, zero-filled', (tape, words, characters) => {
    const answer = paperTape([tape]).unit.connect(read(2));
    expect(answer).toMatchObject({ ...END_OF_TAPE, residue: 0, lengths: [words.length], characters });
    expect(answer.data.toArray()).toEqual(words);
  });

  test('gives a status every time that it is read past the end, though another tape waits or the file grows', () => {
    const { rig, unit, paths } = paperTape([[1, 2, 3], [4]]);
    expect(unit.connect(read(1))).toMatchObject(READY);
    for (let i = 0; i < 4; i++) {
      expect(unit.connect(read(1))).toMatchObject({ ...END_OF_TAPE, residue: 1, lengths: [0], characters: 0 });
      rig.restart(() => appendFileSync(paths[0], 'MORE'));
    }
  });

  test('goes to the next tape at a clear, but only from one that was begun', () => {
    const { unit } = paperTape([[1, 2, 3, 4], [], [5], [6]]);
    const heard = [1, 2, 3, 4].map(() => {
      expect([unit.act(CLEAR), unit.act(CLEAR)]).toStrictEqual([{}, {}]);
      return framesOf(unit.connect(read(1)));
    });
    expect(heard).toEqual([[1, 2, 3], [], [5], [6]]);
    unit.act(CLEAR);
    expect(unit.connect(read(1))).toMatchObject({ ...NO_TAPE, residue: 1 });
  });

  test('keeps its place through a kill, and starts again at a boot', () => {
    const { rig, unit, killDuring } = paperTape([[1, 2, 3, 4, 5, 6, 7]]);
    unit.connect(read(1));
    killDuring(read(1));
    expect([unit.send(unit.last), unit.send(unit.last), unit.connect(read(1))].map(framesOf).join(' ')).toBe(
      '4,5,6 4,5,6 7',
    );
    expect(framesOf(rig.unit('PT1', { epoch: 2 }).connect(read(1)))).toEqual([1, 2, 3]);
  });

  test('streams a tape that is too long for memory', () => {
    const { unit, paths } = paperTape([[7]]);
    truncateSync(paths[0], 2 ** 36);
    expect(framesOf(unit.connect(read(1)))).toEqual([7, 0, 0]);
  });

  test('gives a check for a tape that is missing, and the punch still works', () => {
    const { unit, paths, punched } = paperTape([[1]]);
    rmSync(paths[0]);
    expect(unit.connect(read(1))).toMatchObject({ ...CHECK, remark: { cause: expect.stringContaining(paths[0]) } });
    unit.connect(double(9));
    expect(punched()).toEqual([9]);
  });

  test('gives a check, and not the end, for a tape that was cut behind it', () => {
    const { unit, paths } = paperTape([[1, 2, 3, 4]]);
    unit.connect(read(1));
    truncateSync(paths[0], 2);
    expect(unit.connect(read(1))).toMatchObject({ ...CHECK, remark: { cause: expect.stringContaining('3 frames') } });
  });
});

describe('the punch', () => {
  test('passes over pairs greater than 255, and has its frames in the file when the status returns', () => {
    const { unit, punched } = paperTape();
    const answer = unit.connect(output(DOUBLE, [0o037704000000, 0o777700017777]));
    expect(answer).toMatchObject({ ...READY, residue: 0, lengths: [2], micros: 3e6 / 150 });
    expect(punched()).toEqual([255, 0, 1]);
  });

  test.each([PUNCH, SINGLE])('makes a frame of each character for opcode %i', (opcode) => {
    const { unit, punched } = paperTape();
    unit.connect(output(opcode, [0o001720217701]));
    expect(punched()).toEqual([0o00, 0o17, 0o20, 0o21, 0o77, 0o01]);
  });

  test.each([
    ['no slew', ['A B '], 'A B '],
    ['an ignore character', ['A', 0o17, 'B'], 'AB'],
    ['a slew of none', ['A', 0o77, 0o00], 'A\r'],
    ['a slew of 3, and text after it', ['A', 0o77, 0o03, 'LOST'], 'A\r\n\n\n'],
    ['a slew to the top', ['A', 0o77, 0o20], 'A\r\f'],
    ['a format-tape code', ['A', 0o77, 0o37], 'A\r\n'],
    ['a skip', [0o77, 0o41, 'A'], '        A'],
    ['double escapes', [0o77, 0o77, 0o77, 0o77, 0o77, 0o17], '!?'],
    ['nothing to punch', [0o17], ''],
  ])('edits a record with %s into ASCII', (_, parts, expected) => {
    const { unit, punched } = paperTape();
    const codes = parts.flatMap((part) => (Number.isInteger(part) ? part : toBcd(part)));
    expect(unit.connect(output(EDITED, packCodes(codes, 0o17)))).toMatchObject(READY);
    expect(String.fromCharCode(...punched())).toBe(expected);
  });

  test('loses frames that were not committed, and punches them once when the connect is repeated', () => {
    const { unit, punched, killDuring } = paperTape();
    unit.connect(double(1));
    killDuring(double(2, 3));
    unit.act(CLEAR);
    expect(punched()).toEqual([1]);
    expect([unit.send(unit.last), unit.send(unit.last)]).toMatchObject([READY, READY]);
    expect(punched()).toEqual([1, 2, 3]);
  });

  test('sets the tape of an earlier run aside', () => {
    const { rig, unit, punched } = paperTape();
    unit.connect(double(1));
    rig.unit('PT1', { epoch: 2 }).connect(double(2));
    expect([...readFileSync(join(rig.dir, 'earlier', 'PT1.1.ptp')), ...punched()]).toEqual([1, 2]);
  });
});

describe('any tape that is read and punched again is identical, and is itself unchanged', () => {
  const tape = fc.uint8Array({ maxLength: 700, size: 'max' });
  const samples = fc.sample(fc.tuple(tape, fc.integer({ min: 1, max: 40 })), { seed: 1968, numRuns: 25 });
  samples.push([Uint8Array.from(Array(256).keys()), 200]);

  test.each([
    ['with no fault', undefined, READY],
    ['though parity strikes', 'parity', { major: 3, substatus: 0o02, residue: 1 }],
    ['though it jams', 'attention', { major: 2, substatus: 0o20, residue: 1 }],
  ])('%s', (_, kind, status) => {
    const tapes = samples.map(([frames]) => [...frames]);
    const { unit, paths, punched } = paperTape(tapes, kind && [{ target: 'paper-tape', kind, rate: 0.3 }]);
    let strikes = 0;
    const retried = (order) => {
      const answer = unit.connect(order);
      if (!answer.remark?.fault) return answer;
      strikes++;
      expect(answer).toMatchObject(status);
      unit.act({ do: 'ready' });
      return retried(order);
    };
    for (const [, room] of samples) {
      for (let answer = READY; answer.major === 0; ) {
        answer = retried(read(room));
        if (answer.data.length > 0) retried(double(...framesOf(answer)));
      }
      unit.act(CLEAR);
    }
    expect(strikes > 0).toBe(kind !== undefined);
    expect(punched()).toEqual(tapes.flat());
    expect(paths.map((path) => [...readFileSync(path)])).toEqual(tapes);
  });
});

test('an inoperative unit gives a check, and moves no tape', () => {
  const { unit, punched } = paperTape([[1]], [{ target: 'PT1', kind: 'inoperative' }]);
  expect([unit.connect(double(1)), unit.connect(read(1))]).toMatchObject([CHECK, { ...CHECK, lengths: [] }]);
  expect(punched()).toEqual([]);
});

test.each(['parity', 'attention'])('the fault %s does not make half of two records acceptable', (kind) => {
  const { unit, punched } = paperTape([], [{ target: 'PT1', kind }]);
  expect(unit.connect(output(PUNCH, [1], [2]))).toMatchObject(REJECTED);
  expect(punched()).toEqual([]);
});

test.each([
  ['no data', noData, { [REQUEST]: READY, [RESET]: READY }],
  ['room', (opcode) => input(opcode, 1), { [READ]: NO_TAPE }],
  ['a record', (opcode) => output(opcode, [1]), { [PUNCH]: READY, [DOUBLE]: READY, [SINGLE]: READY, [EDITED]: READY }],
  ['no room', (opcode) => input(opcode, 0), {}],
  ['room for two records', (opcode) => input(opcode, 1, 1), {}],
  ['two records', (opcode) => output(opcode, [1], [2]), {}],
  ['a character', (opcode) => ({ ...noData(opcode), character: 1 }), {}],
])('with no tape, every opcode with %s gives a status', (_, shape, statuses) => {
  const { unit } = paperTape();
  const opcodes = [...Array(64).keys()];
  expect(opcodes.map((it) => unit.connect(shape(it)))).toMatchObject(opcodes.map((it) => statuses[it] ?? REJECTED));
});
