// Units that are not as the boot took them to be, and the end of machine time.

import { readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { job, machine, outcomes } from '../support/machine.ts';

const punch = (text) => job('1', '$ CONVER', '$ PUNCH OT', '$ DATA IN', text);

/** A bus on which each message is what `change` makes of it, if anything. */
const changing = (change) => (bus, clock) => ({
  subscribe: (topic, receive) => bus.subscribe(topic, receive),
  publish(topic, message) {
    const changed = change(message, clock);
    if (changed) bus.publish(topic, changed);
  },
});

/** The boot waits 30 seconds for it. */
const latePunch = changing((it, clock) =>
  it.kind === 'present' && it.unit === 'CP1' && clock.now() < 35_000 ? 0 : it,
);

function shutDown(rig) {
  rig.stop();
  for (const name of rig.services) rig.kill(name);
}

test('a unit that misses the roll call joins when it answers', () => {
  const rig = machine({ onBus: latePunch });
  expect([outcomes(rig.run(punch('LATE'))), rig.read('CP1.deck')]).toEqual([['normal'], 'LATE\n']);
});

test('one that remembers the same epoch from another boot fails this one, and works in the next', () => {
  const first = machine();
  first.run(punch('FIRST'));
  shutDown(first);
  const { dir, out } = first;
  const others = readdirSync(join(out, 'devices')).filter((name) => !name.startsWith('CP1'));
  for (const name of others) rmSync(join(out, 'devices', name), { recursive: true });

  const second = machine({ dir, onBus: latePunch });
  expect(outcomes(second.run(punch('SECOND')))).toEqual(['unfinished']);
  expect(second.processor.failure).toMatch(/^CP1 missed the roll call, and remembers another boot/);
  shutDown(second);

  const third = machine({ dir });
  expect([outcomes(third.run(punch('THIRD'))), third.read('CP1.deck')]).toEqual([['normal'], 'THIRD\n']);
});

test("a system's reader that does not name its decks is a failure, and not a wait for ever", () => {
  const rig = machine({ onBus: changing((it) => (it.unit === 'CR1' ? { ...it, remark: undefined } : it)) });
  rig.run(punch('CARD'));
  expect(rig.processor.failure).toBe('CR1 cannot read jobs: its answer has cards, but no remark.deck');
});

test('an installation that has been up for a century fails, and leaves a folder that boots', () => {
  const rig = machine({ speed: 1000 });
  const day = 24 * 3600 * 1000;
  rig.clock.advance(36 * day);
  expect(outcomes(rig.run(punch('IN TIME')))).toEqual(['normal']);
  rig.clock.advance(day);
  rig.run(punch('TOO LATE'));
  expect(rig.processor.failure).toBe('machine time has run for a century; start again');
  shutDown(rig);
  expect(outcomes(machine({ dir: rig.dir }).run(punch('AGAIN')))).toEqual(['normal']);
});
