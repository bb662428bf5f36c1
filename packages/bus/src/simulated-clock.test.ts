import { readFile } from 'node:fs/promises';
import { expect, test } from 'vitest';
import { SimulatedClock, StalledError } from './simulated-clock.ts';

test('events run by time, and in order of arrival within a time', () => {
  const clock = new SimulatedClock();
  const seen = [];
  const see = (name) => () => seen.push(`${name}@${clock.now()}`);
  clock.after(20, see('late'));
  clock.after(10, see('first'));
  clock.after(10, () => clock.soon(see('third')));
  clock.after(10, see('second'));
  clock.after(-5, see('now'));
  clock.after(5, see('cancelled'))();
  clock.advance(15);
  expect(seen).toEqual(['now@0', 'first@10', 'second@10', 'third@10']);
  expect(clock.now()).toBe(15);
});

test('a year of waiting ends with the goal', async () => {
  const clock = new SimulatedClock();
  const year = 365 * 86_400_000;
  expect(await clock.run(new Promise((resolve) => clock.after(year, () => resolve('done'))))).toBe('done');
  expect(clock.now()).toBe(year);
});

test('time stands still for real I/O, and for the code that awaits it', async () => {
  const clock = new SimulatedClock();
  clock.after(1, () => {});
  const work = async () => {
    for (let reads = 0; reads < 3; reads++) {
      const read = readFile(import.meta.filename);
      clock.standStill(read);
      await read;
    }
    return clock.now();
  };
  expect(await clock.run(work())).toBe(0);
});

test('a goal that nothing can reach is a stall, not a hang', async () => {
  await expect(new SimulatedClock().run(new Promise(() => {}))).rejects.toThrow(StalledError);
});

test('an event that throws ends the run', async () => {
  const clock = new SimulatedClock();
  clock.after(1, () => {
    throw new Error('broken');
  });
  await expect(clock.run(new Promise(() => {}))).rejects.toThrow('broken');
});

test('an endless run of events still lets the real world in', async () => {
  const clock = new SimulatedClock();
  const again = () => clock.soon(again);
  again();
  await expect(clock.run(readFile(import.meta.filename, 'utf8'))).resolves.toContain('endless');
});
