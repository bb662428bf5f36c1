import { SimulatedClock } from '@gecos/bus';
import { expect, test } from 'vitest';
import { MachineClock } from './machine-clock.ts';

function bench(speed) {
  const clock = new SimulatedClock();
  const machine = new MachineClock(clock, speed, { afterTurn() {} });
  const seen = [];
  const at = (time) => machine.at(time, () => seen.push([machine.now, clock.now()]));
  return { clock, machine, seen, at };
}

test('at full speed, events take no liveness time', () => {
  const { machine, seen, at } = bench('max');
  machine.fromOutside(() => [9_000_000, 5].forEach(at));
  expect(seen).toEqual([
    [5, 0],
    [9_000_000, 0],
  ]);
});

test('at ten times the speed, a second takes a tenth', () => {
  const { clock, machine, seen, at } = bench(10);
  machine.fromOutside(() => [1_000_000, 3_000_000].forEach(at));
  clock.advance(1000);
  expect(seen).toEqual([
    [1_000_000, 100],
    [3_000_000, 300],
  ]);
});

test('a hold stops the clock at its time until it is released', () => {
  const { machine, seen, at } = bench('max');
  const release = machine.hold(100);
  machine.fromOutside(() => [100, 101].forEach(at));
  expect(seen).toEqual([[100, 0]]);
  machine.fromOutside(release);
  expect(seen).toHaveLength(2);
});

test('a paced clock runs on while idle, and what is late happens at once', () => {
  const { clock, machine, seen, at } = bench(1);
  clock.advance(40);
  machine.fromOutside(() => at(7));
  expect(seen).toEqual([[40_000, 40]]);
});

test('after a long hold, a paced clock goes on at its pace and does not hurry', () => {
  const { clock, machine, seen, at } = bench(1);
  const release = machine.hold(0);
  machine.fromOutside(() => [1000, 501_000].forEach(at));
  clock.advance(5000);
  machine.fromOutside(release);
  clock.advance(5000);
  expect(seen).toEqual([
    [1000, 5000],
    [501_000, 5500],
  ]);
});

test('an endless run of events lets the event loop through', () => {
  const { clock, machine } = bench('max');
  const again = () => machine.at(machine.now + 1, again);
  clock.soon(() => machine.halt());
  machine.fromOutside(again);
  clock.advance(0);
  expect(machine.now).toBeGreaterThan(0);
});
