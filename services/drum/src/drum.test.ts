import { statSync } from 'node:fs';
import { join } from 'node:path';
import { DEFAULT_SITE } from '@gecos/site';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { deviceRig, input, noData, output } from '../../../test/support/device-rig.ts';
import { startDrum } from './index.ts';

const [READ, WRITE, VERIFY, SEEK] = [0o25, 0o31, 0o33, 0o34];
const READY = { major: 0, substatus: 0 };
const BLOCK_MICROS = 1042;
const LAST_BLOCK = 384 * 32 - 1;

const seek = (block, { blocks = 0, fill = false } = {}) =>
  output(SEEK, [(fill ? 2 ** 35 : 0) + blocks * 2 ** 18 + block]);
const pattern = (length, salt = 0) => Array.from({ length }, (_, i) => 2 ** 36 - 1 - salt * 4096 - i);

function drum(faults = []) {
  const others = DEFAULT_SITE.subsystems.filter((it) => it.type !== 'drum' && it.channels[0].channel !== 0);
  const site = { subsystems: [...others, { type: 'drum', channels: [{ channel: 0 }], units: [{ name: 'DR1' }] }] };
  const rig = deviceRig(startDrum, { site, faults });
  const unit = rig.unit('DR1');
  const contents = (block, words, from = unit) => from.connect(seek(block), input(READ, words)).data.toArray();
  return { rig, unit, contents };
}

describe('time', () => {
  test('block 0 is at the heads at time 0, and about 1,800 turns take a minute', () => {
    const { unit } = drum();
    expect(unit.connect(seek(9), input(READ, 64)).micros).toBe(10 * BLOCK_MICROS);
    const turn = unit.connect(seek(9), input(READ, 64)).micros;
    expect(60e6 / turn / 1800).toBeCloseTo(1, 2);
  });

  test.each([
    [4, 0, 4],
    [3, 0, 35],
    [0, 0, 32],
    [5, 0, 5],
    [4, 1, 4],
    [4, 500, 4],
    [4, 501, 36],
    [5, 501, 5],
  ])('a block %i ahead, asked for %i microseconds after a transfer, starts %i blocks after it', (ahead, late, wait) => {
    const { unit } = drum();
    for (let b = 1; b <= 32; b++) {
      unit.connect(seek(b - 1), input(READ, 64));
      const ended = unit.at;
      unit.at += late;
      unit.connect(seek(7 * 32 + b + ahead), input(READ, 64));
      expect(unit.at - ended).toBe((wait + 1) * BLOCK_MICROS);
    }
  });

  test('any transfer ends where a model that steps from block to block ends it, across restarts', () => {
    const { rig, unit } = drum();
    const request = fc.tuple(fc.nat(12_000), fc.integer({ min: 1, max: 3000 }), fc.nat(2 ** 34), fc.boolean());
    const property = fc.property(request, ([block, words, idle, restarts]) => {
      if (restarts) rig.restart();
      unit.at += idle;
      let slot = Math.ceil((unit.at - 500) / BLOCK_MICROS) + 4;
      while (slot % 32 !== block % 32) slot++;
      unit.connect(seek(block), input(READ, words));
      expect(unit.at).toBe((slot + Math.ceil(words / 64)) * BLOCK_MICROS);
    });
    fc.assert(property, { seed: 1968, numRuns: 200 });
  });

  test('write and verify reads the blocks again on the next turn', () => {
    expect(drum().unit.connect(seek(4), output(VERIFY, pattern(65))).micros).toBe((4 + 32 + 2) * BLOCK_MICROS);
  });
});

describe('a transfer', () => {
  test('passes from band to band without a wait, and fills its last block with zeros', () => {
    const { unit, contents } = drum();
    unit.connect(seek(32), output(WRITE, pattern(128, 1)));
    unit.at = 64 * BLOCK_MICROS;
    expect(unit.connect(seek(31), output(WRITE, pattern(70)))).toMatchObject({ ...READY, micros: 33 * BLOCK_MICROS });
    expect(contents(31, 192)).toEqual([...pattern(70), ...Array(58).fill(0), ...pattern(128, 1).slice(64)]);
  });

  test('stops at the block count and at the end of the drum', () => {
    const { unit } = drum();
    const write = output(WRITE, pattern(200));
    expect(unit.connect(seek(0, { blocks: 2 }), write)).toMatchObject({ major: 4, substatus: 0o02, lengths: [128] });
    expect(unit.connect(seek(LAST_BLOCK), write)).toMatchObject({ major: 4, substatus: 0o01, lengths: [64] });
  });

  test('never starts after a seek to a band that is not there, or without a seek', () => {
    const { unit } = drum();
    const write = output(WRITE, [1]);
    expect(unit.connect(seek(LAST_BLOCK + 1), write)).toMatchObject({ order: 0, major: 3, substatus: 0o04 });
    expect(unit.connect(write)).toMatchObject({ started: false, major: 5, substatus: 0o10 });
  });
});

test('the image holds what a row of words holds, after restarts and in the next run', () => {
  const { rig, unit, contents } = drum();
  const row = Array(100 * 64).fill(0);
  const writes = fc.tuple(fc.nat(90), fc.integer({ min: 1, max: 320 }), fc.boolean());
  for (const [salt, [block, words, fill]] of fc.sample(writes, { seed: 1968, numRuns: 100 }).entries()) {
    unit.connect(seek(block, { blocks: 5, fill }), output(WRITE, pattern(words, salt)));
    row.fill(0, 64 * block, 64 * (block + (fill ? 5 : Math.ceil(words / 64))));
    row.splice(64 * block, words, ...pattern(words, salt));
    if (salt % 10 === 0) rig.restart();
  }
  unit.connect(seek(LAST_BLOCK), output(WRITE, [1]));
  expect(contents(0, row.length, rig.unit('DR1', { epoch: 2 }))).toEqual(row);
  expect(statSync(join(rig.dir, 'devices', 'DR1.drum')).size).toBe(28 + 384 + 12_288 * 292);
});

test('any command after a seek gives a status', () => {
  const { unit } = drum();
  const isTaken = (order) => unit.connect(seek(0), order).major === 0;
  const opcodesOf = (shape) => [...Array(64).keys()].filter((opcode) => isTaken(shape(opcode)));
  expect(opcodesOf(noData)).toEqual([0o00, 0o40]);
  expect(opcodesOf((opcode) => input(opcode, 1))).toEqual([READ]);
  expect(opcodesOf((opcode) => output(opcode, [0]))).toEqual([WRITE, VERIFY, SEEK]);
});

test.each([
  ['parity', 3, 0o20],
  ['attention', 2, 0o20],
  ['inoperative', 2, 0o10],
])('the fault %s gives its status, and a write of one record changes nothing', (kind, major, substatus) => {
  const { rig, unit } = drum([{ target: 'drum', kind }]);
  expect(unit.connect(seek(0), output(WRITE, [1]))).toMatchObject({ major, substatus, residue: 1 });
  expect(statSync(join(rig.dir, 'devices', 'DR1.drum')).size).toBe(28 + 384);
});
