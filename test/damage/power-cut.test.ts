// What a unit has synced at a fence survives a power cut and the next boot, even if a killed process wrote it.

import { startCardPunch } from '@gecos/card-punch';
import { PaperTapeOp, PrinterOp, PunchOp, StorageOp, TapeOp, TypewriterOp } from '@gecos/devices';
import { startDisc } from '@gecos/disc';
import { bci } from '@gecos/ge600';
import { startMagneticTape } from '@gecos/magnetic-tape';
import { MediaError, usingFile } from '@gecos/media';
import { startPaperTape } from '@gecos/paper-tape';
import { startPrinter } from '@gecos/printer';
import { controlTopic } from '@gecos/protocol';
import { startTypewriter } from '@gecos/typewriter';
import { expect, test } from 'vitest';
import { deviceRig, input, output } from '../support/device-rig.ts';
import { powerCutDisk, textsIn } from '../support/power-cut.ts';

const SYNC = { do: 'fence', through: 0, sync: true };
const SEEDS = Array.from({ length: 40 }, (_, seed) => seed);

function onDisk(start, name) {
  const disk = powerCutDisk();
  const rig = deviceRig(start, { openFolder: disk.openFolder });
  const cutAndBoot = (seed) => {
    rig.restart(() => disk.cut(seed));
    return rig.unit(name, { epoch: 2 });
  };
  return { disk, rig, unit: rig.unit(name), cutAndBoot };
}

test("a cut loses, keeps or tears what is not synced, and one process's sync does not cover another's write", () => {
  const found = Array.from({ length: 200 }, (_, seed) => {
    const disk = powerCutDisk();
    const [one, other] = [disk.openFolder(), disk.openFolder()];
    usingFile(one.place('a'), 'write', (file) => file.write(Buffer.from('12'), 0));
    one.sync();
    usingFile(other.place('a'), 'write', (file) => file.write(Buffer.from('34'), 2));
    one.sync();
    disk.cut(seed);
    return textsIn(disk.openFolder()).a;
  });
  expect(new Set(found)).toEqual(new Set(['12', '123', '1234']));
});

test.each([
  ['PR2', startPrinter, output(PrinterOp.print, bci('SYNCED')), 'PR2.1.txt', 'SYNCED'],
  ['CP1', startCardPunch, output(PunchOp.punchDecimal, bci('SYNCED'.padEnd(84))), 'CP1.1.deck', 'SYNCED\n'],
  ['PT1', startPaperTape, output(PaperTapeOp.punchDouble, [0o010101020103]), 'PT1.1.ptp', 'ABC'],
  ['TY1', startTypewriter, output(TypewriterOp.write, bci('SYNCED')), 'TY1.1.log', 'SYNCED'],
])('the synced output of %s is set aside', (name, start, order, file, text) => {
  for (const seed of SEEDS) {
    const { disk, rig, unit, cutAndBoot } = onDisk(start, name);
    unit.connect(order);
    rig.restart();
    expect(unit.act(SYNC)).toEqual({});
    unit.connect(order);
    cutAndBoot(seed).connect(order);
    rig.restart(() => disk.cut(seed + 100));
    rig.unit(name, { epoch: 3 });
    expect(textsIn(disk.openFolder(), 'earlier')[file].slice(0, text.length), `seed ${seed}`).toBe(text);
  }
});

test.each([SYNC, { do: 'unload', scratch: false }])('a reel keeps its records after %j', (action) => {
  const mount = { do: 'mount', reel: 'KEPT', fresh: false };
  for (const seed of SEEDS) {
    const { rig, unit, cutAndBoot } = onDisk(startMagneticTape, 'MT1');
    unit.act(mount);
    unit.connect(output(TapeOp.writeBinary, [1, 2]));
    rig.restart();
    unit.act(action);
    for (const word of [3, 4]) unit.connect(output(TapeOp.writeBinary, [word]));
    const next = cutAndBoot(seed);
    expect(next.act(mount), `seed ${seed}`).toEqual({ reel: 'KEPT' });
    expect(next.connect(input(TapeOp.readBinary, 9)).data.toArray(), `seed ${seed}`).toEqual([1, 2]);
  }
});

const seek = (address) => output(StorageOp.seek, [address]);
const block = (word) => output(StorageOp.write, Array(40).fill(word));

test('a disc keeps its synced blocks, whatever the ages of its image and its record', () => {
  for (const seed of SEEDS) {
    const { disk, rig, unit, cutAndBoot } = onDisk(startDisc, 'DS1');
    unit.connect(seek(0), block(7));
    rig.restart();
    unit.act(SYNC);
    for (const address of [1, 2, 64]) unit.connect(seek(address), block(9));
    cutAndBoot(seed).connect(seek(3), block(9));
    rig.restart(() => disk.cut(seed + 100));
    const { data } = rig.unit('DS1', { epoch: 3 }).connect(seek(0), input(StorageOp.read, 40));
    expect(data.toArray(), `seed ${seed}`).toEqual(Array(40).fill(7));
  }
});

test('an image that is older than the last sync is set aside', () => {
  const { disk, rig, unit } = onDisk(startDisc, 'DS1');
  const folder = disk.openFolder();
  const [image, backup] = [folder.place('devices', 'DS1.disc'), folder.place('backup')];
  image.copyTo(backup);
  unit.connect(seek(0), block(7));
  unit.act(SYNC);
  rig.restart(() => backup.moveTo(image));
  const { remark } = rig.unit('DS1', { epoch: 2 }).connect(seek(0), input(StorageOp.read, 40));
  expect(remark.cause).toContain('an older copy; it is now media/earlier/DS1.1.disc');
});

/** A printer whose nth sync from now on throws `error`. */
function failingPrinter() {
  const disk = powerCutDisk();
  let [fuse, failure] = [0, undefined];
  const openFolder = () => {
    const folder = disk.openFolder();
    const flush = folder.sync.bind(folder);
    folder.sync = () => {
      if (--fuse === 0) throw failure;
      flush();
    };
    return folder;
  };
  const rig = deviceRig(startPrinter, { openFolder });
  const failAt = (nth, error) => {
    [fuse, failure] = [nth, error];
  };
  return { disk, rig, unit: rig.unit('PR2'), failAt };
}

test("a sync that fails is the action's error, and the fence still holds", () => {
  const { unit, failAt } = failingPrinter();
  failAt(1, new MediaError('PR2.txt: i/o error'));
  expect(unit.act({ ...SYNC, through: 1 })).toEqual({ error: 'PR2.txt: i/o error' });
  expect(unit.connect(output(PrinterOp.print, bci('FENCED')))).toBeUndefined();
});

test('a repeat flushes the record that a killed process wrote', () => {
  for (const seed of SEEDS) {
    const { disk, rig, unit, failAt } = failingPrinter();
    const send = (message) => {
      rig.bus.publish(controlTopic('PR2'), message);
      rig.clock.advance(0);
      return rig.reports.at(-1);
    };
    failAt(2, new Error('killed'));
    expect(() => unit.act(SYNC)).toThrow('killed');
    rig.restart();
    expect(send({ kind: 'action', epoch: 1, number: 2, at: 0, action: SYNC })).toMatchObject({ number: 2, result: {} });
    rig.restart(() => disk.cut(seed));
    expect(send({ kind: 'roll-call' }), `seed ${seed}`).toMatchObject({ epoch: 1, last: { action: 2 } });
  }
});
