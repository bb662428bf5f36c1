import { existsSync, readFileSync, renameSync, rmSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { MediaError } from '@gecos/media';
import { diskFolder } from '@gecos/media/node';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { temporaryFolder } from '../../../test/support/folders.ts';
import {
  BSF,
  bsr,
  ERASE,
  FSF,
  fsr,
  holding,
  image,
  loaded,
  mountOf,
  REQS,
  read,
  snapshotRecord,
  statusText,
  tapeRig,
  unload,
  WEF,
  words,
  write,
} from '../test/harness.ts';

const [A, B, C] = [words(2, 10), words(3, 20), words(1, 30)];

describe('after a kill', () => {
  test.each([
    ['at the end of the tape', [A]],
    ['over a shorter tail', [A, C]],
    ['over a longer tail', [A, words(20), 'mark']],
  ])('at any byte of a write %s, the connect is redone with the same result', (_, items) => {
    const { rig, unit, run, path, file } = holding(items);
    run(fsr(1));
    const uncommit = snapshotRecord(rig);
    const answer = unit.connect(write(B, C));
    const whole = image(A, B, C);
    const leftovers = [image(...items)];
    for (let size = image(A).length; size <= whole.length; size++) leftovers.push(whole.subarray(0, size));
    for (const leftover of leftovers) {
      rig.restart(() => {
        uncommit();
        writeFileSync(path, leftover);
      });
      expect(unit.send(unit.last)).toEqual(answer);
      expect(file()).toEqual(whole);
    }
  });

  test('a write that was not committed, and is not redone, is taken off the tape', () => {
    const { rig, unit, run, file } = loaded();
    run(write(A));
    const uncommit = snapshotRecord(rig);
    run(write(B));
    rig.restart(uncommit);
    unit.act(unload());
    expect(file()).toEqual(image(A));
  });

  test.each([
    ['drops a half-written record', image(A, B).subarray(0, -3), image(A)],
    ['keeps a whole one', image(A, B), image(A, B)],
  ])('of the whole installation, the next boot %s and finds the handler empty', (_what, left, repaired) => {
    const { rig, run, path, file } = loaded();
    run(write(A));
    const uncommit = snapshotRecord(rig);
    run(write(B));
    rig.restart(() => {
      uncommit();
      writeFileSync(path, left);
    });
    expect(statusText(rig.unit('MT1', { epoch: 2 }).connect(REQS))).toBe('02/04 refused');
    expect(file()).toEqual(repaired);
  });

  test("another handler's mount does not undo the write", () => {
    const { rig, run, file } = loaded();
    const uncommit = snapshotRecord(rig);
    run(write(A));
    rig.restart(uncommit);
    rig.unit('MT2').act(mountOf('R2'));
    expect(file()).toEqual(image(A));
  });

  test.each([0, 1])('a file that is put in the place of a write torn after %i records is left alone', (records) => {
    for (const epoch of [1, 2]) {
      const { rig, unit, run, path, file } = holding([A, C]);
      if (records) run(fsr(records));
      const uncommit = snapshotRecord(rig);
      run(write(B, B));
      const other = image(A, words(3, 70)).subarray(0, -3);
      rig.restart(() => {
        uncommit();
        writeFileSync(path, other);
      });
      if (epoch === 1) expect(statusText(unit.send(unit.last))).toBe('02/10 refused');
      else rig.unit('MT1', { epoch });
      expect(file()).toEqual(other);
    }
  });
});

describe.each([
  ['copied over', (path, bytes) => writeFileSync(path, bytes)],
  [
    'renamed over',
    (path, bytes) => {
      writeFileSync(`${path}.new`, bytes);
      renameSync(`${path}.new`, path);
    },
  ],
])('a scratch reel that is %s', (_how, put) => {
  const OTHERS = [
    image(A, B, C),
    image(A, B, C).subarray(0, -3),
    image(A),
    image(),
    image(words(2, 90), B),
    image(A, words(3, 90)),
  ];

  function mounted(...orders) {
    const rig = tapeRig();
    const unit = rig.unit('MT1');
    unit.act(mountOf('SCR', { fresh: true }));
    for (const order of [write(A), write(B), ...orders]) unit.connect(order);
    const path = join(rig.dir, 'reels/SCR1.tap');
    const replace = (bytes) => {
      put(path, bytes);
      // Set the file's time, as `cp -p` does. Otherwise some kernels give it the time of the handler's own last write.
      utimesSync(path, 1e9, 1e9);
    };
    return { rig, unit, path, replace };
  }

  test.each([
    ['in a run of writes', []],
    ['in a run of reads', [bsr(2), read(9)]],
    ['at the load point', [bsr(2)]],
  ])('%s gives handler check, and is neither written, cut nor scratched', (_when, orders) => {
    for (const other of OTHERS) {
      for (const then of ['alive', 'restarted', 'booted']) {
        const { rig, unit, path, replace } = mounted(...orders);
        replace(other);
        if (then !== 'alive') rig.restart();
        if (then === 'booted') rig.unit('MT1', { epoch: 2 });
        else {
          const tried = [unit.last.orders[0], read(9), write(C), WEF, ERASE];
          expect(tried.map((order) => statusText(unit.connect(order)))).toEqual(Array(5).fill('02/10 refused'));
          unit.act(unload(true));
        }
        expect(readFileSync(path)).toEqual(other);
      }
    }
  });

  test('with the same bytes goes on', () => {
    const { unit, path, replace } = mounted();
    replace(image(A, B));
    expect(statusText(unit.connect(write(C)))).toBe('00/04');
    expect(readFileSync(path)).toEqual(image(A, B, C));
  });
});

test('a file that the user puts in the place of a reel between runs is left alone', () => {
  for (const other of [image(B, B, 'mark'), image(A, B), image(B, B).subarray(0, -3)]) {
    const { rig, run, path, file } = loaded();
    run(write(A));
    rig.restart(() => writeFileSync(path, other));
    expect(rig.unit('MT2', { epoch: 2 }).act(mountOf('R2'))).toEqual({ reel: 'R2' });
    rig.unit('MT1', { epoch: 2 });
    expect(file()).toEqual(other);
  }
});

test.each([
  ['a reel with a damaged length', image(A, B, C).fill(0x70, image(A).length + 1, image(A).length + 2)],
  ['no reel at all', Buffer.from('Dear diary')],
])('%s, put in the place of one that was left at its load point, is left alone', (_what, other) => {
  const { rig, path, file } = loaded();
  rig.restart(() => writeFileSync(path, other));
  expect(statusText(rig.unit('MT1', { epoch: 2 }).connect(REQS))).toBe('02/04 refused');
  expect(file()).toEqual(other);
});

test('a file that is replaced or removed while it is mounted gives handler check, and is not written', () => {
  const { run, path, file } = holding([A, B, C]);
  writeFileSync(path, image(A));
  expect([run(FSF, write(B)), file()]).toEqual([['02/10 refused', '02/10 refused'], image(A)]);
  rmSync(path);
  expect([run(write(B)), existsSync(path)]).toEqual([['02/10 refused'], false]);
});

test('a file that is shortened in a run of reads gives handler check, and is not cut further', () => {
  // The second record lies past the page that the first read takes in.
  const long = words(8000);
  const { run, path, file } = holding([A, long]);
  run(read(2));
  const shorter = image(A, long).subarray(0, 33_000);
  writeFileSync(path, shorter);
  expect([run(read(8000), read(8000)), file()]).toEqual([['02/10 refused', '02/10 refused'], shorter]);
});

test('a reel whose file has gone gives handler check with the cause, and can be unloaded', () => {
  const { rig, unit, run, path } = loaded();
  run(write(A));
  rig.restart(() => rmSync(path));
  const answer = unit.connect(write(B));
  expect(statusText(answer)).toBe('02/10 refused');
  expect(answer.remark.cause).toMatch(/R1\.tap: it was changed while it was mounted/);
  expect(unit.act(unload())).toEqual({});
});

test('a full disk gives handler check and leaves no part of the record, and a command is one write', () => {
  const dir = temporaryFolder();
  const real = diskFolder(dir);
  const disk = { isFull: false, writes: 0 };
  const watch = (file) =>
    Object.assign(Object.create(file), {
      write(bytes, offset) {
        disk.writes++;
        file.write(disk.isFull ? bytes.subarray(0, 5) : bytes, offset);
        if (disk.isFull) throw new MediaError('R1.tap: no space left on device');
      },
    });
  const place = (...names) => {
    const it = real.place(...names);
    return names[0] === 'reels' ? Object.assign(Object.create(it), { open: (mode) => watch(it.open(mode)) }) : it;
  };
  const { run, file } = loaded({ dir, folder: { ...real, place } });
  run(write(A, B));
  expect(disk.writes).toBe(1);
  disk.isFull = true;
  expect(run(write(C))).toEqual(['02/10 refused']);
  expect(file()).toEqual(image(A, B));
  disk.isFull = false;
  run(write(C));
  expect(file()).toEqual(image(A, B, C));
});

/**
 * A reference model: the tape is a list, and the head an index into it. Each method returns the major status and the
 * residue.
 */
class ModelTape {
  items = [];
  at = 0;
  hasLeftLoadPoint = false;

  put(...items) {
    this.items.splice(this.at, Number.POSITIVE_INFINITY, ...items);
    this.at = this.items.length;
    this.hasLeftLoadPoint = true;
    return [0, 0];
  }

  move(step, count, byFile) {
    if (step < 0 && !this.hasLeftLoadPoint) return [5, count];
    for (let left = count; left > 0; left -= byFile ? 0 : 1) {
      const item = this.items[step > 0 ? this.at : this.at - 1];
      if (item) this.at += step;
      if (item || step < 0) this.hasLeftLoadPoint = this.at > 0;
      if (!item) return [step > 0 ? 3 : 0, left];
      if (item === 'mark') return [4, byFile ? 0 : left];
    }
    return [0, 0];
  }
}

test('random commands, with restarts and lost commits, agree with a model', () => {
  const count = fc.integer({ min: 1, max: 3 });
  const record = fc.tuple(fc.integer({ min: 1, max: 5 }), fc.nat(999)).map(([length, from]) => words(length, from));
  const command = fc.oneof(
    fc.array(record, { minLength: 1, maxLength: 4 }).map((it) => [write(...it), (tape) => tape.put(...it)]),
    count.map((n) => [read(...new Array(n).fill(5)), (tape) => tape.move(1, n)]),
    count.map((n) => [fsr(n), (tape) => tape.move(1, n)]),
    count.map((n) => [bsr(n), (tape) => tape.move(-1, n)]),
    fc.constantFrom(
      [WEF, (tape) => tape.put('mark')],
      [ERASE, (tape) => tape.put()],
      [FSF, (tape) => tape.move(1, 1, true)],
      [BSF, (tape) => tape.move(-1, 1, true)],
    ),
  );
  const steps = fc.array(fc.tuple(command, fc.constantFrom('none', 'none', 'restart', 'kill')), {
    minLength: 15,
    maxLength: 40,
  });
  const property = fc.property(steps, (script) => {
    const { rig, unit, file } = holding([]);
    const tape = new ModelTape();
    for (const [[order, onModel], upset] of script) {
      const uncommit = snapshotRecord(rig);
      const from = tape.at;
      const answer = unit.connect(order);
      expect([answer.major, answer.residue]).toEqual(onModel(tape));
      if (order.opcode === 0o05) {
        expect(answer.data.toArray()).toEqual(tape.items.slice(from, from + order.count - answer.residue).flat());
      }
      if (upset !== 'none') {
        rig.restart(upset === 'kill' ? uncommit : undefined);
        expect(unit.send(unit.last)).toEqual(answer);
      }
      expect(file()).toEqual(image(...tape.items));
    }
  });
  fc.assert(property, { seed: 1968, numRuns: 25 });
});
