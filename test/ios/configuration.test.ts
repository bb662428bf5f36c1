// .IIOS: the same jobs on different installations.

import { DEFAULT_SITE } from '@gecos/site';
import { expect, test } from 'vitest';
import { MODEL_B, siteWith } from '../support/machine.ts';
import { expectTourResults, TOUR, tourMachine } from '../support/tour.ts';

function tour(site) {
  const rig = tourMachine({ site });
  expectTourResults(rig, rig.run(...TOUR));
  return rig;
}

const CPZ100 = { 'card-punch': { unit: { model: 'CPZ100' } } };

test('both IOC models and both punches give the same paper and cards', () => {
  const rigs = [{}, MODEL_B, CPZ100, { ...MODEL_B, ...CPZ100 }].map((changes) => tour(siteWith(changes)));
  expect(new Set(rigs.map((rig) => rig.read('PR1.txt') + rig.read('PR2.txt') + rig.read('CP1.deck'))).size).toBe(1);
  // 300 cards go in commands of 60, or one at a time.
  expect(rigs.map((rig) => [rig.unit('CP1').connects, rig.unit('PR2').connects])).toEqual([
    [5, 5],
    [300, 300],
    [300, 5],
    [300, 300],
  ]);
});

test('units may be spread over four IOCs of either model, and a queue crossbarred between two', () => {
  let next = 0;
  const spread = (subsystem) => ({
    ...subsystem,
    channels: subsystem.channels.map(({ channel }) => ({ ioc: next++ % 4, channel })),
  });
  const iocs = ['C', 'B', 'C', 'B'].map((model) => ({ model }));
  const { connects, executive } = tour({ iocs, subsystems: DEFAULT_SITE.subsystems.map(spread) });
  expect(new Set(connects.map((it) => it.ioc))).toEqual(new Set([0, 1, 2, 3]));
  const tapes = executive.ios.logicalChannels.find((it) => it.module.type === 'magnetic-tape');
  // ILPCX: 256 times the IOC and 4 times the channel, of the first of the two.
  expect([tapes.index, ...tapes.paths.map((it) => it.index)]).toEqual([2 * 256 + 8, 2 * 256 + 8, 3 * 256 + 12]);
});

test.each([1, 2, 3])('discs of %i modules hold the same files', (modules) => {
  const { connects } = tour(siteWith({ disc: { unit: { modules } } }));
  const discs = connects
    .filter((it) => it.unit.startsWith('DS'))
    .map((it) => Math.floor(it.mailboxes.operand / 2048) % 16);
  expect(Math.max(...discs)).toBeLessThan(4 * modules);
});

test("GEIN keeps a job's control cards in LLINKs, and its data in LINKs", () => {
  const { trace, connects } = tour(undefined);
  const first = trace.find((it) => it.routine === 'STIO' && it.program === 'GEIN' && it.unit.startsWith('DS'));
  const { operand } = connects.find((it) => it.unit === first.unit && it.at === first.at).mailboxes;
  // LLINK 0 is zone 1, disc 0, track 0, segment 0, and it has 8 blocks.
  expect(operand).toBe(8 * 2 ** 18 + 32768);
});

test('EP8 adds up the channel time of each type of device', () => {
  const { executive } = tour(undefined);
  const seconds = Object.fromEntries(executive.ios.modules.map((it) => [it.deviceName, it.iocMicros / 1e6]));
  // 300 cards at 300 a minute; and 2,000 frames read at 500 a second and punched at 150.
  expect(seconds.PCH).toBeCloseTo(60, 1);
  expect(seconds.PPT).toBeCloseTo(4 + 2000 / 150, 1);
  // Nobody called.
  expect(Object.keys(seconds).filter((name) => seconds[name] === 0)).toEqual(['D30']);
});
