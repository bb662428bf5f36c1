// What the tape tests share. Opcodes and statuses are spelt in octal here, apart from the product's tables.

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

/** Such as `04/23 left 2`, or `05/10 refused`. */
export function said({ major, substatus, residue, started }) {
  const status = [major, substatus].map((it) => it.toString(8).padStart(2, '0')).join('/');
  if (!started) return `${status} refused`;
  return residue ? `${status} left ${residue}` : status;
}

/** A nine-track SIMH image. An item is `'mark'`, an array of words, or `{ bad: words }`. */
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

/** A user's file with these bytes, as `--mount` gives it. */
export function userReel(name, bytes, options = {}) {
  const path = join(temporaryFolder(), 'user.tap');
  if (bytes) writeFileSync(path, bytes);
  return { name, path, ring: false, sevenTrack: false, cut: false, ...options };
}

export const tapeRig = (options) => deviceRig(startMagneticTape, options);

/** MT1 with reel R1 on it. */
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
    /** Gives each order a connect of its own. */
    run: (...orders) => orders.map((order) => said(unit.connect(order))),
    rewind() {
      unit.connect(REW);
      unit.at = Math.max(unit.at, ...unit.specials());
    },
  };
}

export const holding = (items, options = {}) =>
  loaded({ mounts: [userReel('R1', image(...items), { ring: true })], ...options });

/** Notes a unit's committed record, and gives the function that puts it back: the effect of a kill before a commit. */
export function noteCommit(rig, name = 'MT1') {
  const paths = [0, 1].map((slot) => join(rig.dir, `devices/${name}.record${slot}`));
  const slots = paths.map((path) => readFileSync(path));
  return () => {
    for (const [slot, path] of paths.entries()) writeFileSync(path, slots[slot]);
  };
}
