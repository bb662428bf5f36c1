import { LocalBus, SimulatedClock } from '@gecos/bus';
import { memoryFolder, NoRoomError, usingFile } from '@gecos/media';
import { madeTopic, storageFaultTopic } from '@gecos/protocol';
import { expect, test } from 'vitest';
import { FaultyStorage } from './faulty-storage.ts';
import { readRange } from './folder-wrapper.ts';

function disc() {
  const clock = new SimulatedClock();
  const bus = new LocalBus(clock);
  const [stalls, confirmations] = [[], []];
  const folder = new FaultyStorage(memoryFolder(), { bus, clock }, 'disc', (ms) => stalls.push(ms));
  bus.subscribe(madeTopic, (it) => confirmations.push(it));
  return {
    clock,
    stalls,
    confirmations,
    order(kind, keys = {}) {
      bus.publish(storageFaultTopic, { epoch: 1, number: 1, target: 'disc', kind, ms: 1000, seed: 5, ...keys });
      clock.advance(0);
    },
    write: (path, bytes, offset = 0) =>
      usingFile(folder.place(...path.split('/')), 'write', (file) => file.write(Uint8Array.from(bytes), offset)),
    read: (path) => [...usingFile(folder.place(...path.split('/')), 'read', (file) => readRange(file, 0, file.size()))],
  };
}

test('corrupt flips up to three bits of a checked file, once however often the order comes', () => {
  const { order, write, read, confirmations } = disc();
  write('devices/DS1.disc', Array(100).fill(0));
  write('PR1.txt', [0, 0]);
  order('corrupt');
  const damaged = read('devices/DS1.disc');
  const ones = damaged.flatMap((byte) => byte.toString(2).match(/1/g) ?? []);
  expect([1, 2, 3]).toContain(ones.length);
  order('corrupt');
  expect(read('devices/DS1.disc')).toEqual(damaged);
  expect(read('PR1.txt')).toEqual([0, 0]);
  expect(confirmations.map(({ what }) => what)).toEqual(['devices/DS1.disc', 'devices/DS1.disc']);
});

test('an order is not confirmed if there is no file to damage, or if it is for another service', () => {
  const { order, write, confirmations } = disc();
  write('PR1.txt', [1]);
  order('corrupt');
  order('disk-full', { target: 'drum', number: 2 });
  expect(confirmations).toEqual([]);
});

test('a full disk takes a write as far as its file reaches, and no new file, until its time is over', () => {
  const { order, write, read, clock } = disc();
  write('a', [1, 2, 3]);
  order('disk-full');
  expect(() => write('a', [7, 8, 9], 1)).toThrow(NoRoomError);
  expect(read('a')).toEqual([1, 7, 8]);
  clock.advance(999);
  expect(() => write('b', [1])).toThrow(NoRoomError);
  clock.advance(1);
  write('a', [9], 3);
  expect(read('a')).toEqual([1, 7, 8, 9]);
});

test('a slow disk holds each write up for 100 ms, or for the time that is left, and loses none', () => {
  const { order, write, read, clock, stalls } = disc();
  order('slow-disk');
  for (const [at, ms] of [970, 30, 0].entries()) {
    write('a', [at + 1], at);
    clock.advance(ms);
  }
  expect({ stalls, bytes: read('a') }).toEqual({ stalls: [100, 30], bytes: [1, 2, 3] });
});
