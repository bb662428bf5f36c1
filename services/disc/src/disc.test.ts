import { cpSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Words } from '@gecos/ge600';
import { DEFAULT_SITE } from '@gecos/site';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { deviceRig, input, noData, output } from '../../../test/support/device-rig.ts';
import { startDisc } from './index.ts';

const address = ({ zone = 0, disc = 0, track = 0, segment = 0 }) => zone * 32768 + disc * 2048 + track * 32 + segment;
const seek = ({ blocks = 0, fill = false, ...place } = {}) =>
  output(0o34, [(fill ? 2 ** 35 : 0) + blocks * 2 ** 18 + address(place)]);
const read = (...room) => input(0o25, ...room);
const write = (...records) => output(0o31, ...records);
const words = (length, from = 1) => Array.from({ length }, (_, i) => 0o700000000000 + from + i);
const zeros = (length) => new Array(length).fill(0);
const status = ({ major, substatus }) => [major, substatus].map((it) => it.toString(8).padStart(2, '0')).join('/');
const contents = (unit, place, length) => unit.connect(seek(place), read(length)).data.toArray();
const disc = (options) => deviceRig(startDisc, options).unit('DS1');
const siteWith = (modules) => ({
  subsystems: DEFAULT_SITE.subsystems.map((it) =>
    it.type === 'disc' ? { ...it, units: [{ name: 'DS1', modules }] } : it,
  ),
});

describe('a transfer', () => {
  test('runs its records on one after another, across zones, and pads the last block', () => {
    const unit = disc();
    unit.connect(seek({ segment: 31 }), write(words(160, 900)));
    expect(unit.connect(seek({ segment: 31 }), write(words(25), words(30, 26)))).toMatchObject({
      order: 1,
      major: 0,
      residue: 0,
      lengths: [25, 30],
    });
    expect(contents(unit, { zone: 1 }, 80)).toEqual([...words(15, 41), ...zeros(25), ...words(40, 980)]);
  });

  test('needs a seek, which may be in an earlier connect, and uses it up', () => {
    const unit = disc();
    expect(unit.connect(read(40))).toMatchObject({ started: false, major: 0o05, substatus: 0o10 });
    unit.connect(seek());
    expect(status(unit.connect(noData(0o40)))).toBe('00/00');
    expect(unit.connect(read(40)).data.toArray()).toEqual(zeros(40));
    expect(status(unit.connect(read(40)))).toBe('05/10');
  });

  test.each([
    ['past the block count', { blocks: 2 }, [50, 50, 50], '04/02', [50, 30], 2],
    ['to the block count', { blocks: 2 }, [50, 30], '00/00', [50, 30], 0],
    ['past a fence', { zone: 2, segment: 31, blocks: 5 }, [40, 1], '04/01', [40], 1],
    ['to a fence', { zone: 2, segment: 31 }, [40], '00/00', [40], 0],
    ['past both at once', { zone: 2, segment: 31, blocks: 1 }, [41], '04/02', [40], 1],
  ])('%s', (_, place, lengths, expected, moved, residue) => {
    const unit = disc();
    for (const order of [write(...lengths.map((length) => words(length))), read(...lengths)]) {
      const answer = unit.connect(seek(place), order);
      expect([status(answer), answer.lengths, answer.residue]).toEqual([expected, moved, residue]);
    }
    expect(contents(unit, { segment: 2 }, 40)).toEqual(zeros(40));
    expect(contents(unit, { disc: 1 }, 40)).toEqual(zeros(40));
  });

  test('with the fill flag writes zeros to the end of the block count, and no further', () => {
    const unit = disc();
    unit.connect(seek(), write(words(360)));
    expect(unit.connect(seek({ blocks: 8, fill: true }), write([7]))).toMatchObject({ major: 0, lengths: [1] });
    expect(contents(unit, {}, 360)).toEqual([7, ...zeros(319), ...words(40, 321)]);
  });
});

test('a seek to a zone or a disc that is not there fails, and cancels the seek before it', () => {
  const unit = disc({ site: siteWith(1) });
  for (const place of [{ zone: 3 }, { disc: 4 }, { zone: 4 }]) {
    expect(status(unit.connect(seek({ disc: 3, zone: 2, track: 63 })))).toBe('00/00');
    expect(unit.connect(seek(place), write([1]))).toMatchObject({ order: 0, major: 0o03, substatus: 0o04 });
    expect(status(unit.connect(write([1])))).toBe('05/10');
  }
});

describe('time', () => {
  test('seeks on two units overlap: each answers at once, and only its transfer waits', () => {
    const rig = deviceRig(startDisc);
    const [first, second] = [rig.unit('DS1'), rig.unit('DS2')];
    for (const unit of [first, second]) expect(unit.connect(seek({ track: 40 })).micros).toBeLessThan(1000);
    expect(first.connect(read(40)).micros).toBeGreaterThan(200_000);
    second.at = first.at;
    expect(second.connect(read(40)).micros).toBeLessThanOrEqual(50_000 + 6250);
  });

  test('a seek takes about 200 ms on average, after which a block is half a turn away', () => {
    const unit = disc();
    const tracks = fc.sample(fc.noBias(fc.nat(63)), { seed: 1968, numRuns: 400 });
    for (const [i, track] of tracks.entries()) unit.connect(seek({ track, segment: i % 8 }), read(40));
    expect(Math.abs(unit.at / tracks.length - 25_000 - 6250 - 200_000)).toBeLessThan(10_000);
  });

  test('a block comes round every 50 ms while its own arm stays where it is', () => {
    const unit = disc();
    unit.connect(seek({ track: 9 }), read(40));
    unit.connect(seek({ disc: 1, track: 50 }), read(40));
    expect(unit.connect(seek({ track: 9 }), read(40)).micros).toBe(50_000);
  });

  test.each([
    [0, 40_000],
    [1, 80_000],
    [2, 80_000],
  ])('zone %i moves about %i characters a second', (zone, rate) => {
    const unit = disc();
    unit.connect(seek({ zone }), read(32 * 40));
    const micros = unit.connect(seek({ zone }), read(32 * 40)).micros - 50_000;
    expect((32 * 240 * 1e6) / micros / rate).toBeCloseTo(1, 1);
  });

  test('write and verify takes a turn more than a write', () => {
    const micros = (opcode) => disc().connect(seek(), output(opcode, words(40))).micros;
    expect(micros(0o33) - micros(0o31)).toBe(50_000);
  });
});

describe('the image', () => {
  test('is sparse, and is kept across runs and a change in the number of modules', () => {
    const rig = deviceRig(startDisc, { site: siteWith(1) });
    rig.unit('DS1').connect(seek({ disc: 3, track: 63 }), write(words(40)));
    const { size, blocks } = statSync(join(rig.dir, 'devices/DS1.disc'));
    expect(size).toBe(28 + 3072 + ((63 * 16 + 3) * 96 + 32) * 184);
    expect(blocks * 512).toBeLessThan(size / 4);

    rig.restart(() => {
      const later = deviceRig(startDisc, { site: siteWith(4) });
      cpSync(join(rig.dir, 'devices'), join(later.dir, 'devices'), { recursive: true });
      later.restart();
      expect(contents(later.unit('DS1', { epoch: 2 }), { disc: 3, track: 63 }, 40)).toEqual(words(40));
    });
  });

  test('of a later format is refused, with its name', () => {
    const rig = deviceRig(startDisc);
    rig.unit('DS1');
    const path = join(rig.dir, 'devices/DS1.disc');
    rig.restart(() => writeFileSync(path, readFileSync(path).fill(9, 4, 5)));
    const unit = rig.unit('DS1', { epoch: 2 });
    expect(unit.begun.error).toMatch(/DS1\.disc: written in format 9 by a later gecos/);
    expect(status(unit.connect(seek()))).toBe('02/10');
  });

  test('is the same when a write that was not committed is redone', () => {
    const rig = deviceRig(startDisc);
    const unit = rig.unit('DS1');
    unit.connect(seek({ track: 7 }));
    const slots = [0, 1].map((slot) => join(rig.dir, `devices/DS1.record${slot}`));
    const committed = slots.map((path) => readFileSync(path));
    const answer = unit.connect(write(words(100)));
    rig.restart(() => slots.map((path, slot) => writeFileSync(path, committed[slot])));
    expect(unit.send(unit.last)).toEqual(answer);
    expect(contents(unit, { track: 7 }, 120)).toEqual([...words(100), ...zeros(20)]);
  });
});

describe('an injected fault', () => {
  test.each([
    ['parity', 0o31, '03/20', 2],
    ['parity', 0o33, '03/40', 2],
    ['attention', 0o31, '02/20', 2],
    ['inoperative', 0o31, '02/10', 3],
  ])('%s on opcode %i gives %s, and writes only the completed records', (kind, opcode, expected, residue) => {
    const rig = deviceRig(startDisc, { faults: [{ target: 'DS1', kind }] });
    const answer = rig.unit('DS1').connect(seek(), output(opcode, words(40), words(40), words(40)));
    expect([status(answer), answer.residue]).toEqual([expected, residue]);
    const later = deviceRig(startDisc);
    later.restart(() => cpSync(join(rig.dir, 'devices/DS1.disc'), join(later.dir, 'devices/DS1.disc')));
    expect(contents(later.unit('DS1'), {}, 120)).toEqual([...(residue === 2 ? words(40) : zeros(40)), ...zeros(80)]);
  });

  test('parity on a read uses up the seek, so a retry must seek again', () => {
    const unit = disc({ faults: [{ target: 'disc', kind: 'parity' }] });
    expect(unit.connect(seek(), read(40))).toMatchObject({ major: 0o03, substatus: 0o20, residue: 1, lengths: [] });
    expect(status(unit.connect(read(40)))).toBe('05/10');
  });
});

test('every opcode in every shape gives a status, and only the right shapes are taken', () => {
  const unit = disc();
  const shapes = {
    none: noData,
    in: (opcode) => input(opcode, 1),
    out: (opcode) => output(opcode, [0]),
    long: (opcode) => output(opcode, [0, 0]),
    empty: (opcode) => input(opcode, 0),
    short: (opcode) => ({ ...output(opcode, [0, 0]), data: new Words(1) }),
    character: (opcode) => ({ ...noData(opcode), character: 0o17 }),
  };
  const taken = [];
  for (let opcode = 0; opcode < 64; opcode++) {
    for (const [name, shape] of Object.entries(shapes)) {
      const answer = unit.connect(seek(), shape(opcode));
      if (status(answer) !== '05/01') taken.push(`${opcode.toString(8)} ${name}`);
    }
  }
  expect(taken).toEqual(['0 none', '25 in', '31 out', '31 long', '33 out', '33 long', '34 out', '40 none']);
});

test('random transfers with restarts agree with a model of tracks as rows of words', () => {
  const step = fc.record({
    disc: fc.nat(1),
    block: fc.oneof(fc.nat(95), fc.integer({ min: 88, max: 95 })),
    blocks: fc.nat(6),
    fill: fc.boolean(),
    lengths: fc.array(fc.integer({ min: 1, max: 120 }), { minLength: 1, maxLength: 3 }),
    isWrite: fc.boolean(),
    restarts: fc.boolean(),
  });
  const rig = deviceRig(startDisc);
  const unit = rig.unit('DS1');
  const tracks = [zeros(3840), zeros(3840)];
  for (const [n, it] of fc.sample(step, { seed: 1968, numRuns: 400 }).entries()) {
    unit.connect(seek({ ...it, zone: it.block >> 5, segment: it.block & 31 }));
    if (it.restarts) rig.restart();
    const records = it.lengths.map((length) => words(length, n * 1000));
    const start = 40 * it.block;
    const room = Math.min(3840 - start, 40 * it.blocks || 3840);
    const moved = records.flat().slice(0, room);
    const answer = unit.connect(it.isWrite ? write(...records) : read(...it.lengths));
    expect(answer.lengths.reduce((sum, length) => sum + length)).toBe(moved.length);
    expect(answer.residue === 0).toBe(records.flat().length <= room);
    if (it.isWrite) {
      const length = it.fill && it.blocks ? room : 40 * Math.ceil(moved.length / 40);
      tracks[it.disc].splice(start, length, ...moved, ...zeros(length - moved.length));
    } else expect(answer.data.toArray()).toEqual(tracks[it.disc].slice(start, start + moved.length));
  }
  expect([0, 1].map((disc) => contents(unit, { disc }, 3840))).toEqual(tracks);
});

test.each(['parity', 'attention'])('the fault %s does not make half of a seek of two records acceptable', (kind) => {
  const unit = disc({ faults: [{ target: 'DS1', kind }] });
  expect(status(unit.connect(output(0o34, [0], [0])))).toBe('05/01');
  expect(status(unit.connect(read(40)))).toBe('05/10');
});
