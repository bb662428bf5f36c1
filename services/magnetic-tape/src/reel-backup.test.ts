import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { NoRoomError } from '@gecos/media';
import { diskFolder } from '@gecos/media/node';
import { expect, test } from 'vitest';
import { temporaryFolder } from '../../../test/support/folders.ts';
import { killSwitch } from '../../../test/support/kill-switch.ts';
import {
  bsr,
  ERASE,
  FSF,
  fsr,
  image,
  loaded,
  mountOf,
  statusText,
  unload,
  WEF,
  words,
  write,
} from '../test/harness.ts';

const [A, B, C] = [words(2, 10), words(3, 20), words(1, 30)];
const OLD = image(A, B, 'mark', 'mark');

function library(bytes = OLD, folderOn = diskFolder) {
  const dir = temporaryFolder();
  mkdirSync(join(dir, 'reels'));
  writeFileSync(join(dir, 'reels/R1.tap'), bytes);
  const earlier = join(dir, 'earlier');
  const kept = () =>
    Object.fromEntries(
      (existsSync(earlier) ? readdirSync(earlier) : []).map((it) => [it, readFileSync(join(earlier, it))]),
    );
  return { ...loaded({ dir, folder: folderOn(dir) }), kept };
}

test.each([
  ['a write at the load point', [write(C)], image(C)],
  ['a mark in mid-tape', [fsr(1), WEF], image(A, 'mark')],
  ['an erase', [fsr(1), ERASE], image(A)],
  ["a write over a file's mark", [fsr(2), write(C)], image(A, B, C)],
  ['a write, and then one before it', [fsr(1), write(C), bsr(2), write(B)], image(B)],
])('%s backs up the image once', (_what, orders, result) => {
  const { run, file, kept } = library();
  run(...orders);
  expect([file(), kept()]).toEqual([result, { 'R1.1.tap': OLD }]);
});

test('each mount backs up the image that it replaces', () => {
  const { unit, run, kept } = library();
  run(write(C));
  unit.act(mountOf('R1'));
  run(write(B));
  expect(kept()).toEqual({ 'R1.1.tap': OLD, 'R1.2.tap': image(C) });
});

test('a damaged tail is backed up', () => {
  const damaged = image(A, B).subarray(0, -2);
  const { run, kept } = library(damaged);
  run(fsr(1), write(C));
  expect(kept()).toEqual({ 'R1.1.tap': damaged });
});

test.each([
  ['the end of the file', image(A, 'mark')],
  ['a second mark', image(A, 'mark', 'mark')],
  ['an end-of-medium word', Buffer.concat([image(A, 'mark'), Buffer.alloc(4, 0xff)])],
])('an append at %s makes no backup, even if it is written again on another handler', (_what, bytes) => {
  const { rig, unit, run, file, kept } = library(bytes);
  run(FSF, write(B), bsr(1), ERASE, write(B));
  unit.act(unload());
  const other = rig.unit('MT2');
  other.act(mountOf('R1', { from: 'MT1' }));
  for (const order of [FSF, write(C)]) other.connect(order);
  expect([file(), kept()]).toEqual([image(A, 'mark', C), {}]);
});

test('if the image cannot be backed up, the write is not done until it can', () => {
  let isFull = true;
  const { unit, run, file, kept } = library(OLD, (dir) => {
    const real = diskFolder(dir);
    const copyTo = (place) => (to) => {
      place.copyTo(to);
      if (isFull) throw new NoRoomError(`${to.label}: no space left on device`);
    };
    const place = (...names) => Object.assign(real.place(...names), { copyTo: copyTo(real.place(...names)) });
    return { ...real, place };
  });
  unit.connect(write(C));
  expect([file(), kept()]).toEqual([OLD, {}]);
  isFull = false;
  run(write(C));
  expect([file(), kept()]).toEqual([image(C), { 'R1.1.tap': OLD }]);
});

test('two kills, each at any step of an overwrite, leave one whole copy and the write done once', () => {
  // The steps are the copy, its rename, the journal, the truncation, the write and the commit. A redo may first
  // truncate the reel again.
  const STEPS = [0, 1, 2, 3, 4, 5, 6];
  for (const kills of STEPS.flatMap((first) => STEPS.map((second) => [first, second]))) {
    const kill = killSwitch();
    const { rig, unit, run, file, kept } = library(OLD, kill.folderOn);
    run(fsr(1));
    const command = { ...unit.last, number: 2, orders: [write(C, C)] };
    for (const steps of kills) {
      kill.after(steps, () => unit.send(command));
      rig.restart();
    }
    expect([statusText(unit.send(command)), file(), kept()], `${kills}`).toEqual([
      '00/04',
      image(A, C, C),
      { 'R1.1.tap': OLD },
    ]);
  }
});
