// Everything at once, from a seed: device faults, a bus that loses, repeats and delays, and services that die.

import { chance } from '@gecos/protocol';
import { expect, test } from 'vitest';
import { MODEL_B, siteWith } from '../support/machine.ts';
import { accountingReels } from '../support/reels.ts';
import { numbers } from '../support/slave.ts';
import { expectTourResults, TOUR, tourMachine } from '../support/tour.ts';

const TYPES = ['card-reader', 'card-punch', 'printer', 'magnetic-tape', 'disc', 'drum', 'paper-tape', 'typewriter'];
const KINDS = ['parity', 'attention', 'busy', 'power-off', 'lost-interrupt', 'operator-error', 'operator-distracted'];

function badBus(seed) {
  let count = 0;
  return (bus, clock) => ({
    subscribe: (topic, receive) => bus.subscribe(topic, receive),
    publish(topic, message) {
      const draw = chance(seed, count++);
      if (draw > 0.1) bus.publish(topic, message);
      // A copy may come after its connect has been given up for lost.
      if (draw > 0.05 && draw < 0.15) clock.after(30_000 ** chance(seed, count, 1), () => bus.publish(topic, message));
    },
  });
}

test.each(numbers(Number(process.env.STORM_SEEDS ?? 12)))('seed %i changes nothing that the jobs make', (seed) => {
  const faults = [
    ...TYPES.flatMap((target) => KINDS.map((kind) => ({ target, kind, rate: 0.015 }))),
    { target: 'ioc', kind: 'counterparity', rate: 0.01 },
    { target: 'magnetic-tape', kind: 'inoperative', after: Math.floor(40 * chance(seed, 1)) },
  ];
  const rig = tourMachine({ site: siteWith(seed % 3 === 0 ? MODEL_B : {}), seed, faults, onBus: badBus(seed) });
  const deck = rig.submit(TOUR.join(''));
  for (let round = 0; round < 20; round++) {
    rig.clock.advance(10 + 15_000 * chance(seed, round, 2));
    const restart = rig.kill(rig.services[Math.floor(rig.services.length * chance(seed, round, 3))]);
    rig.clock.advance(20_000 ** chance(seed, round, 4));
    restart();
  }
  const reports = deck.wait();
  rig.expectIdle();
  expect(rig.stop()).toBeUndefined();
  expectTourResults(rig, reports);
  const records = accountingReels(rig.out).flatMap((reel) => reel.records);
  for (const source of [5, 1, 2]) {
    expect(
      records
        .filter((it) => it.source === source)
        .map((it) => it.name)
        .sort(),
    ).toEqual(['A', 'B', 'C']);
  }
});
