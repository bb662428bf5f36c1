import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Client, RefusedError } from '@gecos/bus';
import { bcdText } from '@gecos/ge600';
import { diskFolder } from '@gecos/media/node';

import { stackQuery } from '@gecos/protocol';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { deviceRig, input, noData, output } from '../../../test/support/device-rig.ts';
import { temporaryFolder } from '../../../test/support/folders.ts';
import { startCardReader } from './index.ts';

const [BINARY, DECIMAL, MIXED] = [0o01, 0o02, 0o03];
const READY = { major: 0, substatus: 0 };
const HOPPER_EMPTY = { major: 2, substatus: 0o01 };
const LAST_BATCH = { major: 2, substatus: 0o05, started: true };
const INVALID_PUNCH = { major: 3, substatus: 0o02, started: true };

const cards = (count) => input(DECIMAL, ...Array(count).fill(14));
const textOf = ({ data, lengths }) => lengths.map((_, i) => bcdText(data, 14 * i, 84).trimEnd());

/**
 * Starts a reader with each text mounted on CR1. A commit syncs before and after it writes the record; `killAt`
 * simulates a kill in the nth sync.
 */
function reader(texts = [], { cut = false, faults = [] } = {}) {
  const [dir, home] = [temporaryFolder(), temporaryFolder()];
  const mounts = texts.map((text, i) => {
    writeFileSync(join(home, `${i}.deck`), text);
    return { name: 'CR1', path: join(home, `${i}.deck`), cut, ring: false, sevenTrack: false };
  });
  let fuse = 0;
  const sync = () => {
    if (--fuse === 0) throw new Error('killed');
  };
  const rig = deviceRig(startCardReader, {
    dir,
    mounts,
    faults,
    folder: { ...diskFolder(dir, { durable: true }), sync },
  });
  const client = new Client(rig.bus, rig.clock, 'test');
  const stack = (deck, text, fields) => {
    const bytes = Buffer.from(text).toString('base64');
    const chunk = { epoch: 1, deck, name: `${deck}.job`, offset: 0, bytes, last: true, cut: false, ...fields };
    const reply = client.ask(stackQuery('CR1'), chunk);
    rig.clock.advance(0);
    return reply;
  };
  const killAt = (nth, work) => {
    fuse = nth;
    expect(work).toThrow('killed');
    rig.restart();
  };
  const deckFiles = () => readdirSync(join(dir, 'devices', 'CR1.hopper')).filter((it) => it.endsWith('.deck'));
  return { rig, mounts, stack, killAt, deckFiles, unit: rig.unit('CR1') };
}

describe('reading', () => {
  test('a decimal card is 14 words, and 900 take a minute', () => {
    const { unit, mounts } = reader(['***EOF\n'.repeat(16)]);
    const answer = unit.connect(cards(15));
    expect(answer.data.toArray().slice(0, 14)).toEqual([0o545454254626, ...Array(13).fill(0o202020202020)]);
    expect(answer).toMatchObject({ ...READY, residue: 0, micros: 1_000_000 });
    expect(answer.remark.deck).toEqual({ id: 'mounted-1', name: mounts[0].path, line: 1, ended: false });
  });

  test('a binary card is 27 words, three columns to a word', () => {
    const { unit } = reader([`A1\n~raw${'7777'.repeat(80)}`]);
    expect(unit.connect(input(BINARY, 30, 30)).data.toArray()).toEqual([
      ...[0o440004000000, ...Array(26).fill(0)],
      ...[...Array(26).fill(0o777777777777), 0o777777770000],
    ]);
  });

  test('a mixed read goes by 7-9 in column 1, and each record is cut to its room', () => {
    const { unit } = reader(['~raw5005\nG\n~raw0005\nABCDEFG\nI']);
    const { lengths, data } = unit.connect(input(MIXED, 30, 30, 2, 0, 1));
    expect(lengths).toEqual([27, 14, 2, 0, 1]);
    expect([data.get(0), data.get(27)]).toEqual([0o500500000000, 0o272020202020]);
    expect(data.toArray().slice(41)).toEqual([0o000500000000, 0, 0o312020202020]);
  });

  test('blank cards, all 80 columns and all 64 characters survive', () => {
    const lines = ['', '0123456789[#@:>? ABCDEFGHI&.](<\\^JKLMNOPQR-$*);\'+/STUVWXYZ_,%="!', '', `${'.'.repeat(79)}Z`];
    const answer = reader([lines.join('\n')]).unit.connect(cards(4));
    expect(textOf(answer)).toEqual(lines);
    expect(Array.from({ length: 64 }, (_, i) => answer.data.character(84 + i))).toEqual([...Array(64).keys()]);
  });

  test('a command ends with its deck, and the mounted files are not changed', () => {
    const { unit, mounts } = reader(['A\nB\nC', '', 'D\nE\n']);
    const ending = (id, line, residue) => ({ ...LAST_BATCH, residue, remark: { deck: { id, line, ended: true } } });
    unit.connect(cards(1));
    expect(unit.connect(cards(5))).toMatchObject(ending('mounted-1', 2, 3));
    expect(unit.connect(cards(2))).toMatchObject({ ...ending('mounted-2', 1, 2), lengths: [] });
    expect(unit.connect(cards(2))).toMatchObject(ending('mounted-3', 1, 0));
    expect(unit.connect(cards(2))).toMatchObject({ ...HOPPER_EMPTY, started: false, residue: 2 });
    expect(readFileSync(mounts[0].path, 'utf8')).toBe('A\nB\nC');
  });

  test('a lone tilde ends a batch, and ends the deck only if it is the last line', () => {
    const { unit } = reader(['A\n~\n~\nB\nC\n~\n']);
    const batch = (line, residue, ended) => ({ ...LAST_BATCH, residue, remark: { deck: { line, ended } } });
    expect(unit.connect(cards(3))).toMatchObject(batch(1, 2, false));
    expect(unit.connect(cards(3))).toMatchObject(batch(3, 3, false));
    expect(unit.connect(cards(2))).toMatchObject(batch(4, 0, true));
  });

  test('clear drops a deck that was begun, and no other', () => {
    const { unit } = reader(['A\nB', 'C\nD']);
    unit.act({ do: 'clear' });
    expect(textOf(unit.connect(cards(1)))).toEqual(['A']);
    unit.act({ do: 'clear' });
    unit.act({ do: 'clear' });
    expect(textOf(unit.connect(cards(1)))).toEqual(['C']);
  });

  test('status commands tell whether there is a deck, and another reader does not see the mounts', () => {
    const { rig, unit } = reader(['A']);
    expect(unit.connect(noData(0o00))).toMatchObject(READY);
    expect(rig.unit('CR2').connect(noData(0o40))).toMatchObject(HOPPER_EMPTY);
  });

  test('a mount that cannot be read gives a read alert with the cause, until it can', () => {
    const { unit, mounts } = reader(['A']);
    diskFolder('.').outside(mounts[0].path).remove();
    const cause = `${mounts[0].path}: no such file or directory`;
    expect(unit.connect(cards(1))).toMatchObject({ major: 2, substatus: 0o40, remark: { cause } });
    writeFileSync(mounts[0].path, 'B');
    expect(textOf(unit.connect(cards(1)))).toEqual(['B']);
  });

  test('any command gives a status, with or without a deck, and only a proper read moves a card', () => {
    const shapes = [noData, (op) => input(op, 14), (op) => output(op, [1]), (op) => ({ ...noData(op), character: 1 })];
    for (const texts of [[], ['A\nB\nC\nD\nE']]) {
      const { unit } = reader(texts);
      const accepted = [...Array(64).keys()].flatMap((opcode) =>
        shapes.flatMap((shape, i) => (unit.connect(shape(opcode)).major === 5 ? [] : [[opcode, i]])),
      );
      expect(accepted.join(' ')).toBe('0,0 1,1 2,1 3,1 32,0');
      expect(textOf(unit.connect(cards(1)))).toEqual(texts.map(() => 'D'));
    }
  });
});

describe('a bad card', () => {
  test('ends the command, is consumed, and counts in the residue', async () => {
    const { unit, stack } = reader();
    await stack('payroll', 'A\nB{C\nD\n}');
    const answer = unit.connect(cards(4));
    const cause = "payroll.job:2:2: '{' has no punch in the GE-600 character set; use '[' or '('";
    expect(answer).toMatchObject({ ...INVALID_PUNCH, residue: 3, remark: { cause, deck: { line: 1, ended: false } } });
    expect(textOf(answer)).toEqual(['A', 'B C']);
    const last = { ...INVALID_PUNCH, residue: 1, remark: { deck: { line: 3, ended: true } } };
    expect(unit.connect(cards(2))).toMatchObject(last);
  });

  test('is one whose punches are not a character, in a decimal read only', () => {
    const { unit } = reader(['~raw04007777\n'.repeat(3)]);
    expect(unit.connect(cards(1)).remark.cause).toMatch(/:1:9: the punches 7777 in card column 2 are not a character/);
    expect(unit.connect(input(BINARY, 27))).toMatchObject(READY);
  });

  test('that is too long names the cut option that applies to its deck', async () => {
    const long = 'X'.repeat(81);
    const { unit, stack } = reader([long]);
    await stack('a', long, { name: '\x1b'.repeat(8192) });
    await stack('b', long, { cut: true });
    expect(unit.connect(cards(1)).remark.cause).toContain('add ,cut to its --mount');
    expect(unit.connect(cards(1)).remark.cause).toMatch(/^\P{Cc}{1,2000}use --cut/u);
    expect(unit.connect(cards(1))).toMatchObject(LAST_BATCH);
    expect(reader([long], { cut: true }).unit.connect(cards(1))).toMatchObject(LAST_BATCH);
  });
});

describe('stacking', () => {
  test('a deck is readable, with one special, when its last chunk has come', async () => {
    const { rig, unit, stack, deckFiles } = reader();
    await stack('a', 'ON', { last: false });
    await stack('b', 'OTHER');
    await stack('a', 'E\nT', { last: false, offset: 2 });
    expect(textOf(unit.connect(cards(9)))).toEqual(['OTHER']);
    expect(unit.connect(cards(9))).toMatchObject(HOPPER_EMPTY);
    rig.restart();
    await stack('a', 'ON', { last: false });
    for (const _ of [1, 2]) await stack('a', 'WO', { offset: 5 });
    expect(unit.specials()).toHaveLength(2);
    expect(textOf(unit.connect(cards(9)))).toEqual(['ONE', 'TWO']);
    expect(deckFiles()).toEqual([]);
  });

  test('a second deck never replays the first, even when stacked in mid-read', async () => {
    const { rig, unit, stack } = reader(['M']);
    await stack('a', 'A1\nA2');
    const read = [unit.connect(cards(1)), unit.connect(cards(1))];
    await stack('A', 'B1');
    read.push(unit.connect(cards(9)), unit.connect(cards(9)));
    expect(read.map(textOf)).toEqual([['M'], ['A1'], ['A2'], ['B1']]);
    rig.restart();
    await stack('a', 'A1\nA2');
    expect(unit.connect(cards(1))).toMatchObject(HOPPER_EMPTY);
  });

  test.each([
    [{ epoch: 2 }, 'the deck is for boot 2, not 1'],
    [{ offset: 9 }, 'bytes 4 to 9 never came'],
    [{ bytes: 'not base64!' }, 'not in base64'],
    [{ bytes: 'SEV!TE8h' }, 'not in base64'],
    [{ offset: 1 }, 'the last chunk ends before an earlier one'],
  ])('a chunk with %j is refused', async (fields, cause) => {
    const { unit, stack } = reader();
    await stack('a', 'CARD', { last: false });
    await expect(stack('a', 'X', fields)).rejects.toThrow(cause);
    expect(unit.connect(cards(1))).toMatchObject(HOPPER_EMPTY);
  });

  test('a new boot throws stacked decks away, and reads the mounts from their start', async () => {
    const { rig, unit, stack } = reader(['M1\nM2']);
    await stack('a', 'A');
    unit.connect(cards(1));
    const next = rig.unit('CR1', { epoch: 2 });
    await expect(stack('a', 'A')).rejects.toThrow(RefusedError);
    expect([next.connect(cards(9)), next.connect(cards(9))].map(textOf)).toEqual([['M1', 'M2'], []]);
  });

  test.each([1, 2])('a kill at sync %d of stacking and of the last read reads the deck exactly once', async (nth) => {
    const { unit, stack, killAt, deckFiles } = reader();
    killAt(nth, () => stack('a', 'A\nB'));
    await stack('a', 'A\nB');
    expect(unit.specials()).toHaveLength(1);
    killAt(nth, () => unit.connect(cards(9)));
    expect(textOf(unit.send(unit.last))).toEqual(['A', 'B']);
    expect(unit.connect(cards(1))).toMatchObject(HOPPER_EMPTY);
    expect(deckFiles()).toEqual([]);
  });

  test('the record does not grow with the number of decks', async () => {
    const { rig, unit, stack } = reader();
    for (let i = 0; i < 200; i++) await stack(`${i}`.padStart(64, '_'), `${i}`);
    expect(textOf(unit.connect(cards(1)))).toEqual(['0']);
    expect(statSync(join(rig.dir, 'devices', 'CR1.record0')).size).toBeLessThanOrEqual(4096);
  });

  test('any decks give their cards once and in order, whatever the counts and restarts', async () => {
    const { rig, unit, stack } = reader();
    const decks = fc.array(fc.array(fc.stringMatching(/^[A-Z]{0,80}$/)), { maxLength: 4 });
    let serial = 0;
    const property = fc.asyncProperty(decks, fc.integer({ min: 1, max: 6 }), fc.boolean(), async (all, n, restarts) => {
      for (const deck of all) await stack(`d${serial++}`, deck.map((line) => `${line}\n`).join(''));
      for (const deck of all) {
        const read = [];
        for (let ended = false; !ended; ) {
          if (restarts) rig.restart();
          const answer = unit.connect(cards(n));
          expect(answer.remark.deck.line).toBe(read.length + 1);
          read.push(...textOf(answer));
          ended = answer.remark.deck.ended;
        }
        expect(read).toEqual(deck);
      }
    });
    await fc.assert(property, { seed: 1, numRuns: 30 });
  });
});

test.each([
  ['parity', { major: 3, substatus: 0o04 }, ['A', 'B']],
  ['attention', { major: 2, substatus: 0o20 }, ['A', 'B']],
  ['inoperative', { major: 2, substatus: 0o40 }, []],
])("the fault %s gives the reader's own status", (kind, status, moved) => {
  const { unit } = reader(['A\nB\nC\nD\nE'], { faults: [{ target: 'CR1', kind }] });
  const answer = unit.connect(cards(4));
  expect(answer).toMatchObject({ ...status, residue: 4 - moved.length });
  expect(textOf(answer)).toEqual(moved);
});

describe('a deck whose last chunk never comes', () => {
  test('is thrown away after 30 seconds, also across a restart, and not while its client keeps sending', async () => {
    const { rig, stack, deckFiles } = reader();
    for (const deck of ['gone', 'slow']) await stack(deck, 'A\n', { last: false });
    rig.restart();
    for (let seconds = 0; seconds < 100; seconds += 20) {
      rig.clock.advance(20_000);
      expect(deckFiles()).toHaveLength(seconds === 0 ? 2 : 1);
      await stack('slow', '', { offset: 2, last: false });
    }
    await stack('slow', 'B', { offset: 2 });
    await expect(stack('gone', 'B', { offset: 2 })).rejects.toThrow('gone.job: the deck is not in the hopper');
  });

  test('is thrown away at once when it is withdrawn, unless it is whole', async () => {
    const { unit, stack, deckFiles } = reader();
    await stack('part', 'A\n', { last: false });
    await stack('whole', 'B\n');
    for (const deck of ['part', 'whole']) await stack(deck, '', { offset: 2, last: false, withdraw: true });
    expect([deckFiles().length, textOf(unit.connect(cards(2)))]).toEqual([1, ['B']]);
  });
});

describe('damage to a stacked deck', () => {
  const pathOf = (rig, deckFiles) => join(rig.dir, 'devices/CR1.hopper', deckFiles()[0]);
  const flip = (path, at) =>
    writeFileSync(
      path,
      readFileSync(path).map((byte, index) => byte ^ Number(index === at)),
    );

  test('while it arrives makes the reader refuse its last chunk', async () => {
    const { rig, stack, deckFiles } = reader();
    await stack('a', 'CARD\n', { last: false });
    flip(pathOf(rig, deckFiles), 1);
    await expect(stack('a', 'B', { offset: 5 })).rejects.toThrow(/a\.job: .*\.deck is damaged; submit it again/);
  });

  test('while it is read gives no wrong card, and the next deck is read', async () => {
    const { rig, unit, stack, deckFiles } = reader();
    const line = `${'X'.repeat(79)}\n`;
    for (let n = 0; n < 4; n++) await stack('a', line.repeat(1000), { offset: 80_000 * n, last: n === 3 });
    const path = pathOf(rig, deckFiles);
    await stack('b', 'NEXT');
    const read = [...textOf(unit.connect(cards(63)))];
    flip(path, 200_000);
    let answer = unit.connect(cards(63));
    for (; answer.major === 0; answer = unit.connect(cards(63))) read.push(...textOf(answer));
    expect(new Set(read)).toEqual(new Set([line.trim()]));
    expect(answer.remark).toEqual({
      damaged: true,
      cause: `${path} is damaged in bytes 196608 to 262144`,
      deck: { id: 'a', name: 'a.job', line: read.length + 1, ended: true },
    });
    expect(textOf(unit.connect(cards(63)))).toEqual(['NEXT']);
  });
});
