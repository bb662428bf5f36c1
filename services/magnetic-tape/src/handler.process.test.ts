import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, readFileSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { dirname, join } from 'node:path';
import { diskFolder } from '@gecos/media/node';

import { describe, expect, test } from 'vitest';
import { input } from '../../../test/support/device-rig.ts';
import {
  bsr,
  ERASE,
  FSF,
  image,
  loaded,
  mountOf,
  REQS,
  REW,
  read,
  statusText,
  tapeRig,
  unload,
  userReel,
  WEF,
  words,
  write,
} from '../test/harness.ts';

const A = words(2);
const fresh = (prefix) => mountOf(prefix, { fresh: true });
const P7B = Buffer.from([0x81, 2, 0x43, 4, 0x45, 0x46, 0x8f]);

function inLibrary(rig, name, bytes) {
  mkdirSync(join(rig.dir, 'reels'), { recursive: true });
  writeFileSync(join(rig.dir, 'reels', name), bytes);
}

describe('a mount', () => {
  test('leaves the tape at load point and raises a special, and makes no file before the first write', () => {
    const { run, unit, path } = loaded();
    expect(unit.specials()).toEqual([0]);
    expect(run(REQS, read(1))).toEqual(['00/06', '03/02 left 1']);
    expect(existsSync(path)).toBe(false);
    run(WEF);
    expect(readFileSync(path)).toEqual(image('mark'));
  });

  test('with fresh takes the first number that no file, handler or --mount has', () => {
    const rig = tapeRig({ mounts: [userReel('ACCT3', image(A))] });
    inLibrary(rig, 'ACCT1.tap', image(A));
    const units = ['MT1', 'MT2', 'MT3'].map((name) => rig.unit(name));
    expect(units[0].act(fresh('ACCT'))).toEqual({ reel: 'ACCT2' });
    rig.restart();
    expect(units[1].act(fresh('ACCT'))).toEqual({ reel: 'ACCT4' });
    expect(units[2].act(fresh('ABCDEFGHIJKL')).error).toMatch(/cannot name a reel/);
  });

  test("of a job's scratch tape takes the file put on that unit, which is never scratched and can be moved", () => {
    const mount = userReel('MT3', image(A), { ring: true });
    const rig = tapeRig({ mounts: [mount] });
    const [other, unit] = [rig.unit('MT2'), rig.unit('MT3')];
    expect(other.act(fresh('SCR'))).toEqual({ reel: 'SCR1' });
    expect(unit.act(fresh('ACCT'))).toEqual({ reel: 'ACCT1' });
    const { reel } = unit.act(fresh('SCR'));
    expect(unit.connect(read(9)).data.toArray()).toEqual(A);
    unit.act(unload(true));
    other.act(mountOf(reel));
    expect(other.connect(read(9)).data.toArray()).toEqual(A);
  });

  test('of a reel that is on another handler fails, even just after a restart, until it is unloaded there', () => {
    const { rig, unit } = loaded({ mounts: [userReel('R1', image(A))] });
    const other = rig.unit('MT2');
    rig.restart();
    expect(other.act(mountOf('R1'))).toEqual({ error: 'reel R1 is on MT1' });
    unit.act(unload());
    expect(other.act(mountOf('R1'))).toEqual({ reel: 'R1' });
  });

  test('of a file that is on another handler as another reel says so, if either has a ring', () => {
    const input = userReel('R1', image(A));
    const { rig } = loaded({ mounts: [input, { ...userReel('R2', undefined, { ring: true }), path: input.path }] });
    expect(rig.unit('MT2').act(mountOf('R2'))).toEqual({
      error: 'reel R2 is the same file as reel R1, which is on MT1; a reel with a ring needs a file of its own',
    });
  });

  test('that fails names the cause and leaves the reel that was there', () => {
    const tpc = userReel('TPC', Buffer.from('0200414200000000', 'hex'));
    const folder = { ...userReel('DIR'), path: dirname(tpc.path) };
    const { unit, run } = loaded({ mounts: [tpc, folder, userReel('GONE')] });
    run(write(A));
    expect(unit.act(mountOf('TPC')).error).toMatch(/user\.tap: this is a TPC image/);
    expect(unit.act(mountOf('DIR')).error).toMatch(/it is a folder/);
    expect(unit.act(mountOf('GONE')).error).toMatch(/user\.tap: no such file/);
    expect(unit.act(mountOf('../X')).error).toMatch(/cannot name a reel/);
    expect(run(bsr(1), read(9))).toEqual(['00/06', '00/04']);
  });

  test("never lets one reel's format stick to the next", () => {
    const seven = userReel('SEVEN', undefined, { ring: true, sevenTrack: true });
    const { unit, run, rig } = loaded({ mounts: [userReel('R1', P7B, { ring: true }), seven] });
    expect(unit.connect(read(9)).data.toArray()).toEqual([0o010203040506]);
    expect(run(REQS, input(0o03, 9), FSF, WEF)).toEqual(['00/01', '05/40 refused', '04/17', '02/01 refused']);
    unit.act(mountOf('SEVEN'));
    expect(run(write([0o010203040506]))).toEqual(['00/00']);
    expect(readFileSync(seven.path).toString('hex')).toBe('0600000001020304050606000000');
    unit.act(mountOf('R2'));
    expect(run(write(A))).toEqual(['00/04']);
    expect(readFileSync(join(rig.dir, 'reels/R2.tap'))).toEqual(image(A));
  });
});

describe('the check that a file is a SIMH image', () => {
  const hex = (text) => Buffer.from(text, 'hex');
  const text = Buffer.from('Dear diary, it rained.\n');

  test.each([
    ['text', text],
    ['text that reads as private markers', Buffer.from('testnextlast')],
    ['one byte', hex('00')],
    ['a zip', hex('504b0304140000000800')],
    ['an ISO image', Buffer.concat([Buffer.alloc(32_768), Buffer.from('\x01CD001\x01'), Buffer.alloc(2041)])],
    ['a sector of zeros', Buffer.alloc(512)],
    ['an empty disk image', Buffer.alloc(2 ** 20)],
    ['a mark and then text', Buffer.concat([image('mark'), text])],
    ['an end-of-medium word and then text', Buffer.concat([hex('ffffffff'), text])],
    ['an erased flash image', Buffer.alloc(64, 0xff)],
    ['a private record', hex('02000010414202000010')],
    ['a flagged record of no length', hex('0000008000000080')],
    ['E11 that shows it late', Buffer.concat([image(...Array(70).fill(A)), hex('010000004101000000')])],
  ])('%s is refused with a ring and in the library, and is not written without one', (_what, bytes) => {
    const ringed = userReel('R1', bytes, { ring: true });
    const rig = tapeRig({ mounts: [ringed, { ...ringed, name: 'R2', ring: false }] });
    inLibrary(rig, 'R3.tap', bytes);
    const unit = rig.unit('MT1');
    expect(unit.act(mountOf('R1')).error).toMatch(/user\.tap: .*SIMH/);
    expect(unit.act(mountOf('R3')).error).toMatch(/R3\.tap: .*SIMH/);
    unit.act(mountOf('R2'));
    expect(statusText(unit.connect(write(A)))).toMatch(/^02.* refused$/);
    for (const path of [ringed.path, join(rig.dir, 'reels/R3.tap')])
      expect(readFileSync(path).equals(bytes)).toBe(true);
  });

  test.each([
    ['nothing', hex('')],
    ['two marks', image('mark', 'mark')],
    ['an end-of-medium word', hex('ffffffff')],
    ['a private record and then data', Buffer.concat([hex('020000e04142020000e0'), image(A)])],
    ['200 marks and then data', image(...Array(200).fill('mark'), A)],
    ['a record and a damaged tail', Buffer.concat([image(A), text])],
  ])('accepts an image that holds %s', (_what, bytes) => {
    const { run, file } = loaded({ mounts: [userReel('R1', bytes, { ring: true })] });
    expect([run(write(words(1))), file()]).toEqual([['00/04'], image(words(1))]);
  });
});

test('a reel of the library that is mounted without its ring is read, and says why it is not written', () => {
  const rig = tapeRig();
  inLibrary(rig, 'OLD.tap', image(A));
  const unit = rig.unit('MT1');
  unit.act(mountOf('OLD', { ring: false }));
  const refusal = unit.connect(write(A));
  expect([statusText(refusal), refusal.remark.cause]).toEqual([
    '02/01 refused',
    'reel OLD has no write ring; write on another reel',
  ]);
  expect(unit.connect(read(9)).data.toArray()).toEqual(A);
});

test('blank tape says that the reel is not in the library, unless it has a file or is fresh', () => {
  const rig = tapeRig();
  inLibrary(rig, 'EMPTY.tap', '');
  const unit = rig.unit('MT1');
  const causes = [mountOf('NONE'), mountOf('NONE', { ring: false }), mountOf('EMPTY'), fresh('SCR')].map((mount) => {
    unit.act(mount);
    return unit.connect(read(9)).remark?.cause?.split(';')[0];
  });
  const missing = `reel NONE is not in the library (${join(rig.dir, 'reels')})`;
  expect(causes).toEqual([missing, missing, undefined, undefined]);
});

test('blank tape names the reel and the path of a --mount whose file is missing', () => {
  const reel = userReel('R1', undefined, { ring: true });
  const { unit } = loaded({ mounts: [reel] });
  expect(unit.connect(read(9)).remark?.cause).toMatch(
    /^reel R1 is blank: .*user\.tap: no such file; check its --mount$/,
  );
});

describe('an exchange', () => {
  test('keeps the name of a blank scratch reel while it is between handlers, and it can still be scratched', () => {
    const rig = tapeRig();
    const [from, to, other] = ['MT1', 'MT2', 'MT3'].map((name) => rig.unit(name));
    from.act(fresh('SCR'));
    from.act(unload());
    expect(other.act(fresh('SCR'))).toEqual({ reel: 'SCR2' });
    to.act(mountOf('SCR1', { from: 'MT1' }));
    to.connect(write(A));
    to.act(unload(true));
    expect(existsSync(join(rig.dir, 'reels/SCR1.tap'))).toBe(false);
  });

  test('fails if the reel was replaced', () => {
    const { rig, unit, run, path } = loaded();
    run(write(A));
    writeFileSync(path, image(words(2, 50)));
    unit.act(unload());
    expect(rig.unit('MT2').act(mountOf('R1', { from: 'MT1' })).error).toMatch(/R1\.tap: it was changed/);
  });
});

describe('one writer to an image', () => {
  test('a second is refused, in either order', () => {
    const rig = tapeRig();
    const unit = rig.unit('MT1');
    const place = diskFolder(rig.dir).place('reels', 'R1.tap');
    const unlock = place.lock();
    expect(unit.act(mountOf('R1')).error).toMatch(/R1\.tap: in use by process/);
    unlock();
    expect(unit.act(mountOf('R1'))).toEqual({ reel: 'R1' });
    expect(() => place.lock()).toThrow(/in use/);
  });

  test('one file under two serials is not read while it is written', () => {
    const mount = userReel('R1', image(A));
    const { rig } = loaded({ mounts: [mount, { ...mount, name: 'R2', ring: true }, { ...mount, name: 'R3' }] });
    expect(rig.unit('MT2').act(mountOf('R2')).error).toMatch(/is on MT1/);
    expect(rig.unit('MT3').act(mountOf('R3'))).toEqual({ reel: 'R3' });
  });

  test('the reel lock of a dead process is released', () => {
    const rig = tapeRig();
    inLibrary(rig, 'R1.tap', image(A));
    const { pid } = spawnSync(process.execPath, ['--version']);
    symlinkSync(`${pid} 1 ${hostname()}`, join(rig.dir, 'reels/.R1.tap.lock'));
    expect(rig.unit('MT1').act(mountOf('R1'))).toEqual({ reel: 'R1' });
  });

  test.each([false, true])('reading never changes it (ring: %s)', (ring) => {
    const bytes = Buffer.concat([image(A, 'mark'), Buffer.from('ffffffff0102', 'hex')]);
    const mount = userReel('R1', bytes, { ring });
    const { mtimeMs } = statSync(mount.path);
    const { run, rig, unit, file } = loaded({ mounts: [mount] });
    run(read(9), FSF, read(9));
    rig.restart();
    if (!ring) expect(run(write(A), WEF, ERASE)).toEqual(new Array(3).fill('02/01 refused'));
    run(bsr(1), REW);
    unit.act(unload(true));
    expect([file(), statSync(mount.path).mtimeMs]).toEqual([bytes, mtimeMs]);
    expect(readdirSync(dirname(mount.path))).toEqual(['user.tap']);
  });
});

test('scratch deletes only a fresh reel, and not one that was kept and is mounted again by its name', () => {
  const rig = tapeRig();
  const unit = rig.unit('MT1');
  for (const [mount, scratch] of [
    [mountOf('KEEP'), true],
    [fresh('SCR'), false],
    [fresh('SCR'), true],
    [fresh('SCR'), false],
    [mountOf('SCR2'), true],
  ]) {
    unit.act(mount);
    unit.connect(write(A));
    unit.act(unload(scratch));
  }
  expect(readdirSync(join(rig.dir, 'reels'))).toEqual(['KEEP.tap', 'SCR1.tap', 'SCR2.tap']);
  expect(statusText(unit.connect(REQS))).toBe('02/04 refused');
  expect(unit.act(unload(true))).toEqual({});
});
