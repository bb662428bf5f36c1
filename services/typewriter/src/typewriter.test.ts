import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Client, RefusedError } from '@gecos/bus';
import { bcdText, escapedBcd, packCodes, toBcd } from '@gecos/ge600';
import { diskFolder } from '@gecos/media/node';

import { keyboardQuery, newsTopic, paperQuery } from '@gecos/protocol';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { deviceRig, input, noData, output } from '../../../test/support/device-rig.ts';
import { temporaryFolder } from '../../../test/support/folders.ts';
import { startTypewriter } from './index.ts';

const READY = { major: 0, substatus: 0 };
const alert = (substatus) => ({ major: 3, substatus, residue: 1 });

const record = (...parts) =>
  packCodes(
    parts.flatMap((part) => (typeof part === 'string' ? toBcd(part) : part)),
    0o17,
  );
const write = (...parts) => output(0o13, record(...parts));
const read = (room = 20) => input(0o03, room);
const lineOf = ({ data, characters }) => bcdText(data, 0, 6 * data.length - ((6 - characters) % 6));

/** A commit syncs before and after it writes the record; `killAt` simulates a kill in the nth sync. */
function typewriter({ attended = true, faults } = {}) {
  const dir = temporaryFolder();
  let fuse = 0;
  const sync = () => {
    if (--fuse === 0) throw new Error('killed');
  };
  const rig = deviceRig(startTypewriter, { dir, faults, folder: { ...diskFolder(dir, { durable: true }), sync } });
  const client = new Client(rig.bus, rig.clock, 'test');
  const ask = (query, question) => {
    const reply = client.ask(query('TY1'), question);
    rig.clock.advance(0);
    return reply;
  };
  let lines = 0;
  return {
    rig,
    ask,
    unit: rig.unit('TY1', { attended }),
    type: (line, id = `line${++lines}`) => ask(keyboardQuery, { id, line }),
    paper: () => readFileSync(join(dir, 'TY1.log'), 'utf8'),
    lastAnswer: () => rig.statuses.findLast((it) => it.kind === 'answer'),
    killAt(nth, work) {
      fuse = nth;
      expect(work).toThrow('killed');
      rig.restart();
    },
  };
}

describe('writing', () => {
  test.each([
    ['an ignore character', ['A', 0o17, 'B'], 'AB'],
    ['new lines, one for any slew', ['A  ', 0o77, 0, 'B', 0o77, 0o17, 'C', 0o77, 0o37], 'A\nB\nC\n'],
    ['tabs', ['A', 0o77, 0o40, 'B', 0o77, 0o76, 0o77, 0o60, 'C'], `A       B${' '.repeat(15)}C`],
    ['double escapes', [0o77, 0o77, 0o77, 0o77, 0o77, 0o17, 0o77, 0o77, 0o20], '!?b'],
    ['an escape at the very end', ['ABCDE', 0o77], 'ABCDE'],
  ])('%s', (_, parts, expected) => {
    const { unit, paper } = typewriter();
    expect(unit.connect(write(...parts))).toMatchObject(READY);
    expect(paper()).toBe(expected);
  });

  test('15 characters take a second, and the carriage keeps its place through a restart', () => {
    const { rig, unit, paper } = typewriter();
    expect(unit.connect(write('FIFTEEN KEYS - '))).toMatchObject({ micros: 1_000_000, lengths: [3] });
    rig.restart();
    unit.connect(write('X'));
    expect(paper()).toBe('FIFTEEN KEYS - X');
  });

  test('an unknown double escape stops the command with a bad format', () => {
    const { unit, paper } = typewriter();
    const order = output(0o13, record('A'), record('B', 0o77, 0o77, 'CD'), record('E'));
    expect(unit.connect(order)).toMatchObject({ ...alert(0o20), residue: 2, lengths: [1, 1] });
    expect(paper()).toBe('AB');
  });

  test('a `typed` message follows each commit that lengthens the paper, and the paper is served', async () => {
    const { rig, unit, ask } = typewriter();
    const news = [];
    rig.bus.subscribe(newsTopic, (it) => news.push(it));
    unit.connect(write('AB'));
    unit.send(unit.last);
    rig.restart();
    expect(unit.connect(noData(0o51))).toMatchObject(READY);
    expect(news).toEqual([{ kind: 'typed', unit: 'TY1' }]);
    expect(await ask(paperQuery, { from: 1 })).toEqual({ text: 'B', next: 2, length: 2, epoch: 1 });
  });

  test("an earlier run's paper is set aside", () => {
    const { rig, unit, paper } = typewriter();
    unit.connect(write('OLD'));
    rig.unit('TY1', { epoch: 2 }).connect(write('NEW'));
    expect([readFileSync(join(rig.dir, 'earlier', 'TY1.1.log'), 'utf8'), paper()]).toEqual(['OLD', 'NEW']);
  });
});

describe('reading', () => {
  test('a line typed while the read waits is zero-filled BCD, is echoed, and raises no special', async () => {
    const { unit, type, paper, lastAnswer } = typewriter();
    expect(unit.connect(write('NAME - '), read()).kind).toBe('working');
    await type('abcdefg!');
    expect(lastAnswer()).toMatchObject({ ...READY, order: 1, lengths: [2], characters: 2 });
    expect(lastAnswer().data.toArray()).toEqual([0o212223242526, 0o277700000000]);
    expect(paper()).toBe('NAME - ABCDEFG!\n');
    expect(unit.specials()).toEqual([]);
  });

  test('a line typed ahead presses the request button, and waits for a read that has no prompt', async () => {
    const { unit, type, lastAnswer } = typewriter();
    await type('STATUS');
    await type('KILL');
    expect(unit.specials()).toHaveLength(2);
    expect(unit.connect(write('SURE - '), read()).kind).toBe('working');
    await type('YES');
    expect([lastAnswer(), unit.connect(read()), unit.connect(read())].map(lineOf)).toEqual(['YES', 'STATUS', 'KILL']);
    expect(unit.connect(read()).kind).toBe('working');
  });

  test('an answer goes once, to the read that follows its prompt in the same connect', () => {
    const { unit } = typewriter({ attended: false });
    unit.act({ do: 'answer', prompt: 'MT1 ready?', line: 'r' });
    const prompt = write('IS ', escapedBcd('MT1 READY?'), 0o77, 1);
    unit.connect(prompt);
    const connects = [[read()], [noData(0), read()], [write('MT2'), read()], [prompt, read()], [prompt, read()]];
    expect(connects.map((orders) => lineOf(unit.connect(...orders)))).toEqual(['', '', '', 'R', '']);
  });

  test('an answer that comes late ends the wait, and one that cannot be typed is refused', () => {
    const { unit, lastAnswer } = typewriter();
    unit.connect(write('REEL'), read());
    expect(unit.act({ do: 'answer', prompt: 'REEL', line: '{' }).error).toContain("'{' in column 1");
    unit.act({ do: 'answer', prompt: 'REEL', line: '00101' });
    expect(lineOf(lastAnswer())).toBe('00101');
  });

  test('with nobody there, a read gives an empty line at once', () => {
    const { unit } = typewriter({ attended: false });
    expect(unit.connect(read())).toMatchObject({ ...READY, lengths: [0], characters: 0 });
  });

  test('after 30 seconds the operator is distracted, and a later line is a request', async () => {
    const { rig, unit, type, lastAnswer } = typewriter();
    unit.connect(write('A'), read());
    rig.clock.advance(29_999);
    expect(lastAnswer()).toBeUndefined();
    rig.clock.advance(1);
    expect(lastAnswer()).toMatchObject(alert(0o10));
    await type('LATE');
    expect(unit.specials()).toHaveLength(1);
    expect(unit.connect(write('B'), read()).kind).toBe('working');
  });

  test('a line that does not fit is cut, and is too long', async () => {
    const { unit, type } = typewriter();
    await type('ABCDEFG');
    await type('ABCDEF');
    const answer = unit.connect(read(1));
    expect([answer, lineOf(answer)]).toMatchObject([alert(0o40), 'ABCDEF']);
    expect(unit.connect(read(1))).toMatchObject({ ...READY, characters: 0 });
  });

  test('any line comes back as it was typed, or is refused', async () => {
    const { unit, type } = typewriter();
    const property = fc.asyncProperty(fc.oneof(fc.string(), fc.string({ unit: 'binary' })), async (line) => {
      if (/[^ -_a-z]/.test(line)) await expect(type(line)).rejects.toThrow(RefusedError);
      else {
        await type(line);
        expect(lineOf(unit.connect(read()))).toBe(line.toUpperCase());
      }
    });
    await fc.assert(property, { seed: 1 });
  });
});

describe('the keyboard', () => {
  test('types a repeated line once, even after it was read and the process restarted', async () => {
    const { rig, unit, type } = typewriter();
    await type('ONCE', 'same');
    unit.connect(read());
    rig.restart();
    await type('ONCE', 'same');
    expect(unit.connect(read()).kind).toBe('working');
    expect(unit.specials()).toHaveLength(1);
  });

  test('says what is wrong with a line', async () => {
    const { unit, type } = typewriter();
    await expect(type('A\x1b')).rejects.toThrow("TY1: '\\u{1b}' in column 2 is not in the GE-600 character set");
    await expect(type('A'.repeat(257))).rejects.toThrow('TY1: the line has 257 characters; type 256 at most');
    for (let i = 0; i < 64; i++) await type('A'.repeat(256));
    await expect(type('B', 'more')).rejects.toThrow('64 lines have not been read yet');
    unit.connect(read());
    await type('B', 'more');
    expect(unit.specials()).toHaveLength(65);
  });

  test.each([1, 2, 3, 4])('presses the request button once for a line, despite a kill at sync %d', async (nth) => {
    const { unit, type, killAt } = typewriter();
    killAt(nth, () => type('GO', 'same'));
    await type('GO', 'same');
    expect(unit.specials()).toHaveLength(1);
    expect([lineOf(unit.connect(read())), unit.connect(read()).kind]).toEqual(['GO', 'working']);
  });

  test.each([1, 2, 3, 4])('answers a waiting read once, despite a kill at sync %d', async (nth) => {
    const { unit, type, killAt, paper } = typewriter();
    unit.connect(write('NAME - '), read());
    killAt(nth, () => type('GO', 'same'));
    await type('GO', 'same');
    expect(lineOf(unit.send(unit.last))).toBe('GO');
    expect(paper()).toBe('NAME - GO\n');
  });
});

test('any command gives a status', () => {
  const { unit } = typewriter({ attended: false });
  const shapes = [
    noData,
    (op) => input(op, 1),
    (op) => output(op, [1]),
    (op) => input(op, 1, 1),
    (op) => ({ ...noData(op), character: 1 }),
  ];
  const accepted = [...Array(64).keys()].flatMap((opcode) =>
    shapes.flatMap((shape, i) => (unit.connect(shape(opcode)).major === 5 ? [] : [[opcode.toString(8), i]])),
  );
  expect(accepted.join(' ')).toBe('0,0 3,1 13,2 40,0 51,0');
});

test.each([
  ['operator-error', 0o04],
  ['operator-distracted', 0o10],
])('the fault %s waits for a read, and leaves its line for the next', (kind, substatus) => {
  const { unit } = typewriter({ faults: [{ target: 'TY1', kind }] });
  unit.act({ do: 'answer', prompt: 'GO', line: 'YES' });
  expect(unit.connect(write('A'))).toMatchObject(READY);
  expect(unit.connect(write('GO'), read())).toMatchObject({ ...alert(substatus), order: 1, remark: { fault: kind } });
  expect(lineOf(unit.connect(write('GO'), read()))).toBe('YES');
});

test.each([
  ['parity', alert(0o02)],
  ['attention', { major: 2, substatus: 0 }],
  ['inoperative', { major: 2, substatus: 0 }],
])('the fault %s types nothing', (kind, status) => {
  const { unit, paper } = typewriter({ faults: [{ target: 'TY1', kind }] });
  expect(unit.connect(write('A'))).toMatchObject(status);
  expect(paper()).toBe('');
});

test.each(['parity', 'attention'])('the fault %s does not make half of a multirecord read acceptable', async (kind) => {
  const { unit, type } = typewriter({ faults: [{ target: 'TY1', kind }] });
  await type('KEPT');
  expect(unit.connect(input(0o03, 20, 20))).toMatchObject({ major: 5, substatus: 1, started: false, residue: 2 });
  expect(lineOf(unit.connect(read()))).toBe('KEPT');
});
