import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { CommonStatus } from '@gecos/ge600';
import { MediaError } from '@gecos/media';
import { diskFolder } from '@gecos/media/node';
import { controlTopic } from '@gecos/protocol';
import { describe, expect, test } from 'vitest';
import * as z from 'zod';
import { deviceRig, input, noData, output } from '../../../test/support/device-rig.ts';
import { temporaryFolder } from '../../../test/support/folders.ts';
import { hostUnits, refuse } from './index.ts';

const [WRITE, WAIT] = [0o10, 0o01];
const status = (major, substatus) => ({ major, substatus });
const [READY, PARITY, JAM, BROKEN, TIMED_OUT] = [status(0, 0), status(3, 2), status(2, 1), status(2, 8), status(3, 8)];

/** A device that writes a byte for each record, so its file shows every record that took effect. */
const bytePerRecord = {
  type: 'printer',
  state: z.object({ length: z.int(), isAnswered: z.boolean() }),
  faultStatus: { parity: PARITY, attention: JAM, inoperative: BROKEN },
  waitTimeout: { ms: 5000, status: TIMED_OUT },
  begin: () => ({ length: 0, isAnswered: false }),
  open({ folder, unit }, state) {
    const file = folder.place(unit.name).open('write');
    file.truncate(state.length);
    return {
      execute({ opcode, lengths, data }) {
        if (opcode === WAIT) return state.isAnswered ? { status: READY } : 'waiting';
        if (opcode !== WRITE) return refuse(CommonStatus.badOpcode);
        for (const word of data.toArray()) file.write(Uint8Array.of(word), state.length++);
        return { status: READY, lengths, micros: 100 * lengths.length };
      },
      act(action) {
        if (action.do === 'answer') state.isAnswered = true;
        return action.do === 'clear' ? { paperBytes: state.length } : undefined;
      },
      close: () => file.close(),
    };
  },
};

const write = (...bytes) => output(WRITE, ...bytes.map((byte) => [byte]));

function harness(options) {
  const rig = deviceRig((context, given) => hostUnits(bytePerRecord, context, given), options);
  const control = (message) => {
    rig.bus.publish(controlTopic('PR1'), message);
    rig.clock.advance(0);
  };
  return { rig, control, unit: rig.unit('PR1'), written: () => [...readFileSync(join(rig.dir, 'PR1'))] };
}

/** A harness whose every file write goes through `intercept(write, bytes, label)`. */
function interceptedHarness(intercept) {
  const dir = temporaryFolder();
  const real = diskFolder(dir);
  const open = (place, mode) => {
    const file = place.open(mode);
    const write = (bytes, offset) => intercept((part) => file.write(part, offset), bytes, file.label);
    return Object.assign(Object.create(file), { write });
  };
  const place = (...names) => {
    const inner = real.place(...names);
    return Object.assign(Object.create(inner), { open: (mode) => open(inner, mode) });
  };
  return harness({ dir, folder: { ...real, place } });
}

describe('the duplicate check: each connect and action takes effect once', () => {
  test('a duplicate gets the same answer and moves nothing, before and after a restart', () => {
    const { rig, unit, written } = harness();
    const answer = unit.connect(write(1, 2));
    expect(answer).toMatchObject({ ...READY, started: true, residue: 0, lengths: [1, 1], micros: 200 });
    expect(unit.send(unit.last)).toEqual(answer);
    rig.restart();
    expect(unit.send(unit.last)).toEqual(answer);
    expect(written()).toEqual([1, 2]);
  });

  test('an older connect is ignored', () => {
    const { unit, written } = harness();
    unit.connect(write(1));
    const older = unit.last;
    unit.connect(write(2));
    expect(unit.send(older)).toBeUndefined();
    expect(written()).toEqual([1, 2]);
  });

  test('the second order runs only if the first ends ready, and their times add up', () => {
    const { unit, written } = harness();
    expect(unit.connect(write(1), write(2, 3))).toMatchObject({ order: 1, micros: 300 });
    expect(unit.connect(noData(0o77, 5), write(4))).toMatchObject({ order: 0, started: false, residue: 5 });
    expect(written()).toEqual([1, 2, 3]);
  });

  test('a repeated action gets its first result, and an older one gets no reply', () => {
    const { rig, unit, control } = harness();
    unit.act({ do: 'clear' });
    unit.connect(write(1));
    rig.restart();
    rig.reports.length = 0;
    for (const number of [2, 1]) control({ kind: 'action', epoch: 1, number, at: 0, action: { do: 'clear' } });
    expect(rig.reports).toEqual([{ kind: 'done', unit: 'PR1', epoch: 1, number: 2, result: { paperBytes: 0 } }]);
  });

  test('a connect for another mount moves nothing', () => {
    const { unit, written } = harness();
    unit.mount = 7;
    expect(unit.connect(write(1))).toMatchObject({ ...JAM, started: false });
    expect(written()).toEqual([]);
  });

  test('a second service on the same folder is refused', () => {
    const { rig } = harness();
    expect(() => harness({ dir: rig.dir })).toThrow(`in use by process ${process.pid}`);
  });
});

describe('epochs and fences', () => {
  test('a later boot starts afresh, is remembered, and reports a refusal to the earlier one', () => {
    const { rig, unit, control, written } = harness();
    unit.connect(write(1));
    rig.unit('PR1', { epoch: 3 }).connect(write(2));
    rig.restart();
    expect(unit.connect(write(3))).toBeUndefined();
    control({ kind: 'roll-call' });
    expect(rig.reports.slice(-2)).toEqual([
      { kind: 'refusal', unit: 'PR1', epoch: 3, refused: 1 },
      {
        kind: 'present',
        unit: 'PR1',
        epoch: 3,
        last: { connect: 1, action: 1, special: 0 },
        view: { condition: 'ready' },
      },
    ]);
    expect(written()).toEqual([2]);
  });

  test('a fenced connect never runs, even after a restart, and the next one does', () => {
    const { rig, unit, written } = harness();
    unit.act({ do: 'fence', through: 2 });
    rig.restart();
    expect([unit.connect(write(1)), unit.connect(write(2))]).toEqual([undefined, undefined]);
    unit.connect(write(3));
    expect(written()).toEqual([3]);
  });

  test('a fence ends a wait without an answer', () => {
    const { rig, unit } = harness();
    unit.connect(input(WAIT, 1));
    unit.act({ do: 'fence', through: 1 });
    unit.act({ do: 'answer', prompt: '', line: '' });
    rig.clock.advance(60_000);
    expect(rig.statuses.map((it) => it.kind)).toEqual(['working']);
  });
});

describe('waiting for a person', () => {
  test('the first order is not done again when the wait outlives the process', () => {
    const { rig, unit, written } = harness();
    expect(unit.connect(write(1), input(WAIT, 1)).kind).toBe('working');
    rig.restart();
    expect(unit.send(unit.last).kind).toBe('working');
    unit.act({ do: 'answer', prompt: '', line: '' });
    expect(rig.statuses.at(-1)).toMatchObject({ ...READY, order: 1, micros: 100 });
    expect(written()).toEqual([1]);
  });

  test('duplicates do not restart the timeout of a wait', () => {
    const { rig, unit } = harness();
    unit.connect(input(WAIT, 1));
    rig.clock.advance(4999);
    expect(unit.send(unit.last).kind).toBe('working');
    rig.clock.advance(1);
    expect(rig.statuses.at(-1)).toMatchObject({ ...TIMED_OUT, residue: 1 });
  });
});

test('a special is repeated, through a restart, until it is acknowledged', () => {
  const { rig, unit, control } = harness();
  const heardInAMinute = () => {
    rig.statuses.length = 0;
    rig.clock.advance(60_000);
    return [...new Set(rig.statuses.map((it) => it.number))];
  };
  unit.act({ do: 'ready' });
  unit.act({ do: 'ready' });
  expect(unit.connect(write(1)).specials).toBe(2);
  rig.restart();
  control({ kind: 'acknowledge', epoch: 2, number: 2 });
  expect(heardInAMinute()).toEqual([1, 2]);
  control({ kind: 'acknowledge', epoch: 1, number: 1 });
  expect(heardInAMinute()).toEqual([2]);
  control({ kind: 'acknowledge', epoch: 1, number: 2 });
  expect(heardInAMinute()).toEqual([]);
});

describe('a failing process or file', () => {
  // Three connects of two records make nine writes: six to the medium and three to the record.
  const points = Array.from({ length: 9 }, (_, i) => [0, 0.1, 0.5, 0.99, 1].map((part) => [i + 1, part])).flat();

  test.each(points)('a kill in write %d, with %d of it done, loses nothing and doubles nothing', (nth, part) => {
    let writesLeft = Number.POSITIVE_INFINITY;
    const { rig, unit, written } = interceptedHarness((write, bytes) => {
      if (--writesLeft !== 0) return write(bytes);
      write(bytes.subarray(0, Math.floor(part * bytes.length)));
      throw new Error('killed');
    });
    writesLeft = nth;
    let kills = 0;
    for (const order of [write(1, 2), write(3, 4), write(5, 6)]) {
      try {
        unit.connect(order);
      } catch {
        kills++;
        rig.restart();
      }
      expect(unit.send(unit.last)).toMatchObject({ ...READY, lengths: [1, 1] });
    }
    expect(kills).toBe(1);
    expect(written()).toEqual([1, 2, 3, 4, 5, 6]);
  });

  test.each(['PR1', 'record'])('a full disk under the %s file undoes the connect, and names the cause', (name) => {
    let isFull = false;
    const { unit, written } = interceptedHarness((write, bytes, label) => {
      if (!isFull || label.includes('record') !== (name === 'record')) return write(bytes);
      write(bytes.subarray(0, 1));
      throw new MediaError('no space left');
    });
    unit.connect(write(1));
    isFull = true;
    const failure = unit.connect(write(2, 3));
    expect(failure).toMatchObject({ ...BROKEN, started: false, residue: 2, remark: { cause: 'no space left' } });
    isFull = false;
    expect(unit.send(unit.last)).toEqual(failure);
    expect(unit.connect(write(4))).toMatchObject(READY);
    expect(written()).toEqual([1, 4]);
  });
});

describe('injected faults', () => {
  const struck = (kind, timing) => harness({ faults: [{ target: 'PR1', kind, ...timing }] });

  test('parity moves half of the records, and is then over', () => {
    const { unit, written } = struck('parity', { times: 3 });
    const half = { ...PARITY, residue: 3, lengths: [1, 1], remark: { fault: 'parity' } };
    expect(unit.connect(write(1, 2, 3, 4, 5))).toMatchObject(half);
    expect(unit.connect(write(3))).toMatchObject({ ...PARITY, started: true, residue: 1 });
    expect(unit.connect(noData(0))).toMatchObject({ ...status(5, 4), started: false });
    expect(unit.connect(write(3, 4, 5))).toMatchObject(READY);
    expect(written()).toEqual([1, 2, 3, 4, 5]);
  });

  test.each([
    ['attention', { ...JAM, powerOff: false }, [1, 4]],
    ['power-off', { ...status(2, 0), powerOff: true }, [4]],
  ])('%s lasts, through a restart, until the operator readies the unit', (kind, expected, bytes) => {
    const { rig, unit, written } = struck(kind);
    expect(unit.connect(write(1, 2))).toMatchObject(expected);
    rig.restart();
    expect(unit.connect(write(3))).toMatchObject({ ...expected, started: false });
    unit.act({ do: 'ready' });
    expect(unit.specials()).toHaveLength(1);
    expect(unit.connect(write(4))).toMatchObject({ ...READY, powerOff: false });
    expect(written()).toEqual(bytes);
  });

  test('inoperative is permanent', () => {
    const { unit, written } = struck('inoperative');
    expect(unit.connect(write(1, 2))).toMatchObject({ ...BROKEN, started: false });
    expect(unit.act({ do: 'ready' })).toEqual({ error: 'PR1 is inoperative' });
    expect(unit.connect(write(1))).toMatchObject(BROKEN);
    expect(written()).toEqual([]);
  });

  test('busy lasts until the time of its special, which no earlier status counts', () => {
    const { unit, written } = struck('busy');
    expect(unit.connect(write(1))).toMatchObject({ major: 1, started: false, specials: 0 });
    const [end] = unit.specials();
    unit.at = end - 1;
    expect(unit.connect(write(2))).toMatchObject({ major: 1, specials: 0 });
    unit.at = end;
    expect(unit.connect(write(3))).toMatchObject({ ...READY, specials: 1 });
    expect(written()).toEqual([3]);
  });

  test('a lost interrupt does the work, and answers only a reissue', () => {
    const { rig, unit, written } = struck('lost-interrupt');
    expect(unit.connect(write(1))).toBeUndefined();
    rig.restart();
    expect(unit.send(unit.last)).toBeUndefined();
    expect(unit.send({ ...unit.last, issue: 1 })).toMatchObject(READY);
    expect(written()).toEqual([1]);
  });

  test("a plan counts the service's connects, not repeats, and goes on after a restart", () => {
    const { rig, unit } = harness({ faults: [{ target: 'printer', kind: 'parity', after: 2, times: 2 }] });
    const other = rig.unit('PR2');
    const majors = [unit, other, other, unit, unit].map((it) => {
      it.connect(write(1));
      rig.restart();
      return it.send(it.last).major;
    });
    expect(majors).toEqual([0, 0, 3, 3, 0]);
  });

  test('a fault that is armed by an action counts from then, strikes any unit of its service, and outlives a restart', () => {
    const { rig, unit } = harness();
    const other = rig.unit('PR2');
    unit.connect(write(1));
    expect(
      unit.act({ do: 'fault', fault: { target: 'printer', kind: 'parity', after: 1, times: 2, seed: 0 } }),
    ).toEqual({});
    const majors = [other, other, unit, unit].map((it) => {
      rig.restart();
      return it.connect(write(1)).major;
    });
    expect(majors).toEqual([0, 3, 3, 0]);
  });

  test('a unit keeps 32 faults waiting, and forgets those that have struck', () => {
    const { unit } = harness();
    const arm = (target = 'PR1') => unit.act({ do: 'fault', fault: { target, kind: 'parity', seed: 0 } });
    for (let count = 0; count < 32; count++) expect(arm()).toEqual({});
    expect(arm()).toEqual({ error: 'PR1 has 32 faults waiting to strike' });
    unit.connect(write(1));
    expect(arm()).toEqual({});
    expect(arm('PR2')).toEqual({ error: 'PR1 is not PR2' });
  });

  test("another type's fault never strikes", () => {
    expect(struck('end-of-tape').unit.connect(write(1))).toMatchObject({ ...READY, remark: undefined });
  });
});
