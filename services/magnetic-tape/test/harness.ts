// Helpers for the tape tests. Opcodes and statuses are written out in octal, independently of the product's tables.

import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { deviceRig, input, noData, output } from '../../../test/support/device-rig.ts';
import { temporaryFolder } from '../../../test/support/folders.ts';
import { startMagneticTape } from '../src/index.ts';

export const read = (...room) => input(0o05, ...room);
export const write = (...records) => output(0o15, ...records);
export const REQS = noData(0o00);
export const WEF = noData(0o55);
export const ERASE = noData(0o54);
export const FSF = noData(0o45);
export const BSF = noData(0o47);
export const REW = noData(0o70);
export const REWS = noData(0o72);
export const fsr = (count) => noData(0o44, count);
export const bsr = (count) => noData(0o46, count);

export const words = (length, from = 1) => Array.from({ length }, (_, i) => 0o700000000000 + from + i);
export const mountOf = (reel, more = {}) => ({ do: 'mount', reel, fresh: false, ...more });
export const unload = (scratch = false) => ({ do: 'unload', scratch });

/** Formats an answer's status, for example as `04/23 left 2` or `05/10 refused`. */
export function statusText({ major, substatus, residue, started }) {
  const status = [major, substatus].map((it) => it.toString(8).padStart(2, '0')).join('/');
  if (!started) return `${status} refused`;
  return residue ? `${status} left ${residue}` : status;
}

/** Builds a nine-track SIMH image. An item is `'mark'`, an array of words, or `{ bad: words }`. */
export function image(...items) {
  return Buffer.concat(
    items.map((item) => {
      const control = Buffer.alloc(4);
      if (item === 'mark') return control;
      const digits = (item.bad ?? item).map((word) => word.toString(16).padStart(9, '0')).join('');
      const data = Buffer.from(digits.length % 2 ? `${digits}0` : digits, 'hex');
      control.writeUInt32LE(data.length + (item.bad ? 2 ** 31 : 0));
      return Buffer.concat([control, data, Buffer.alloc(data.length % 2), control]);
    }),
  );
}

/** Writes a file with these bytes, and returns the mount that `--mount` would make for it. */
export function userReel(name, bytes, options = {}) {
  const path = join(temporaryFolder(), 'user.tap');
  if (bytes) writeFileSync(path, bytes);
  return { name, path, ring: false, sevenTrack: false, cut: false, ...options };
}

export const tapeRig = (options) => deviceRig(startMagneticTape, options);

/** Starts the service, and mounts reel R1 on MT1. */
export function loaded({ feet = undefined, ...options } = {}) {
  const rig = tapeRig(options);
  const unit = rig.unit('MT1');
  unit.act(mountOf('R1', { feet }));
  const path = options.mounts?.[0].path ?? join(rig.dir, 'reels/R1.tap');
  return {
    rig,
    unit,
    path,
    file: () => readFileSync(path),
    /** Sends each order in its own connect, and returns the statuses. */
    run: (...orders) => orders.map((order) => statusText(unit.connect(order))),
    rewind() {
      unit.connect(REW);
      unit.at = Math.max(unit.at, ...unit.specials());
    },
  };
}

export const holding = (items, options = {}) =>
  loaded({ mounts: [userReel('R1', image(...items), { ring: true })], ...options });

/** Saves a unit's record files. Returns a function that restores them, which simulates a kill before a commit. */
export function snapshotRecord(rig, name = 'MT1') {
  const paths = [0, 1].map((slot) => join(rig.dir, `devices/${name}.record${slot}`));
  const slots = paths.map((path) => readFileSync(path));
  return () => {
    for (const [slot, path] of paths.entries()) writeFileSync(path, slots[slot]);
  };
}
