import { MediaError } from '@gecos/media';
import { diskFolder } from '@gecos/media/node';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { input, noData, output } from '../../../../test/support/device-rig.ts';
import { temporaryFolder } from '../../../../test/support/folders.ts';
import { ascii, asciiOf, bcdOf, datanetRig, INTERMEDIATE, icm, icmOf, READY } from '../../test/rig.ts';

describe('the read sequence', () => {
  test('a fresh boot has nothing to send, and leaves no timer running', async () => {
    const { ge, clock } = datanetRig();
    expect(ge.signals()).toBe(0);
    expect(ge.read()).toMatchObject({ ...READY, lengths: [0], micros: 100 });
    await expect(clock.run(new Promise(() => {}))).rejects.toThrow('nothing left to do');
    expect(clock.now()).toBe(0);
  });

  test('a special interrupt, then the ICM with intermediate status, then the data', () => {
    const { ge, logOn } = datanetRig();
    logOn('ab', 'tss');
    expect(ge.signals()).toBe(1);
    const first = ge.read();
    expect(first).toMatchObject({ ...INTERMEDIATE, micros: 220 });
    // A, B, line 1, teletypewriter, ICM 34, one word; 21 ^ 22 ^ 01 ^ 04 ^ 34 ^ 01 is 33.
    expect(first.data.toArray()).toEqual([0o212201040034, 0o000001000033]);
    const second = ge.read();
    expect(second).toMatchObject({ ...READY, micros: 160 });
    expect(bcdOf(second.data.toArray())).toBe('TSS   ');
    expect(ge.signals()).toBe(1);
  });

  test('the next special comes only when the message before it has been taken', () => {
    const { ge, logOn } = datanetRig();
    logOn('AA');
    logOn('BB');
    expect(ge.offer().station).toBe('AA');
    logOn('CC');
    expect(ge.signals()).toBe(1);
    ge.read();
    expect(ge.signals()).toBe(2);
    expect(ge.takeAll().map((it) => it.station)).toEqual(['BB', 'CC']);
    expect(ge.signals()).toBe(3);
  });

  test('a repeated connect is answered again and takes nothing more', () => {
    const { ge, logOn } = datanetRig();
    logOn('AA');
    logOn('BB');
    ge.offer();
    const answer = ge.read();
    expect(ge.unit.send(ge.unit.last)).toEqual(answer);
    expect(ge.take().station).toBe('BB');
  });

  test('a read stores no more than it has room for', () => {
    const { ge, logOn } = datanetRig();
    logOn('AB');
    expect(ge.read(1)).toMatchObject({ ...INTERMEDIATE, lengths: [1] });
  });

  test('the GE-635 wins when both have something to send', () => {
    const { ge, connected, logOn } = datanetRig();
    const caller = connected();
    logOn('CD');
    const signals = ge.signals();
    expect(caller.put(0o10, ascii('HI'))).toMatchObject({ ...READY, lengths: [4], micros: 340 });
    expect(caller.heard()).toBe('HI');
    expect(ge.signals()).toBe(signals);
    expect(ge.take()).toMatchObject({ op: 0o34, station: 'CD' });
  });

  test.each([
    [9_999_999, READY],
    [10_000_000, INTERMEDIATE],
  ])('a second read %i microseconds after the first gives %o', (micros, status) => {
    const { ge, logOn } = datanetRig();
    logOn('AB');
    ge.offer();
    ge.unit.at += micros;
    expect(ge.read()).toMatchObject(status);
    expect(ge.signals()).toBe(1);
  });

  test.each([
    ['a write', (ge) => ge.write({ op: 0o06 })],
    ['reset status', (ge) => ge.status(0o40)],
    ['a late request status', (ge) => Object.assign(ge.unit, { at: 11_000_000 }) && ge.status(0o00)],
  ])('%s in place of the second read makes the unit signal again', (_, command) => {
    const { ge, logOn } = datanetRig();
    logOn('AB');
    ge.offer();
    expect(command(ge)).toMatchObject(READY);
    expect(ge.signals()).toBe(2);
    expect(ge.ops()).toEqual([0o34]);
  });

  test('request status in good time leaves the data to be read', () => {
    const { ge, logOn } = datanetRig();
    logOn('AB');
    ge.offer();
    ge.status(0o00);
    expect(bcdOf(ge.read().data.toArray())).toBe('ECHO  ');
  });
});

describe('the write sequence', () => {
  const all = { checksumError: 1, op: 0o16, line: 2, station: 'XY', words: 9 };
  test.each([
    ['a wrong checksum', all, 5],
    ['an undefined operation', { ...all, checksumError: 0 }, 2],
    ["an operation of the unit's own", { op: 0o35 }, 2],
    ['a line with no call', { line: 2, station: 'XY', words: 9 }, 1],
    ['line 0 for output', { line: 0 }, 1],
    ['line 32', { line: 32 }, 1],
    ['a line for ICM 07', { op: 0o07 }, 1],
    ["another station's ID", { station: 'XY', words: 9 }, 3],
    ['too high a count', { words: 3 }, 4],
    ['too low a count', { words: 1 }, 4],
  ])('%s is rejected before all else, and has no effect', (_, fields, reason) => {
    const { ge, connected, logOn } = datanetRig();
    const caller = connected();
    logOn('CD');
    const signals = ge.signals();
    expect(ge.write({ station: 'AB', line: 1, op: 0o10, ...fields }, ascii('HI'))).toMatchObject(INTERMEDIATE);
    expect(ge.signals()).toBe(signals + 1);
    expect(ge.takeAll()).toMatchObject([{ op: 0o37, reason, words: 1, isIntact: true }, { op: 0o34 }]);
    expect([caller.heard(), caller.isEnded]).toEqual(['', false]);
  });

  test.each([
    [0, INTERMEDIATE],
    [325, READY],
    [326, INTERMEDIATE],
  ])('%i words of data give %o', (words, status) => {
    expect(datanetRig().connected().put(0o10, Array(words).fill(0))).toMatchObject(status);
  });

  test('a rejection is accepted, however garbled', () => {
    const { ge } = datanetRig();
    expect(ge.writeWords(icm({ op: 0o12, line: 63, words: 0, checksumError: 7 }))).toMatchObject(READY);
    expect(ge.signals()).toBe(0);
  });

  test.each([
    ['an unknown opcode', noData(0o70)],
    ['a read with no DCWs', noData(0o01)],
    ['a read of two records', input(0o01, 2, 2)],
    ['a write of two records', output(0o11, [0, 0], [0])],
  ])('%s is refused', (_, order) => {
    expect(datanetRig().ge.unit.connect(order)).toMatchObject({ major: 5, substatus: 1, started: false });
  });

  test('any record is either obeyed or rejected with a reason', () => {
    const { ge, connected } = datanetRig();
    connected();
    const words = fc.array(fc.integer({ min: 0, max: 2 ** 36 - 1 }), { minLength: 1, maxLength: 5 });
    const framed = fc
      .tuple(fc.nat(0o17), fc.nat(1), words)
      .map(([op, line, data]) => [...icm({ station: 'AB', line, op, words: data.length }), ...data])
      .filter((record) => ![0o02, 0o07].includes(icmOf(record).op));
    const property = fc.property(fc.oneof(words, framed), (record) => {
      const { major } = ge.writeWords(record);
      expect(ge.takeAll().map((it) => [it.op, it.reason > 0])).toEqual(major === 0 ? [] : [[0o37, true]]);
    });
    fc.assert(property, { seed: 30, numRuns: 300 });
  });
});

describe('a loss of memory', () => {
  test('after a restart each unit disconnects line 0 first, and throws writes away until then', () => {
    const { channels, ge, connected, logOn, restart } = datanetRig({ units: [{}, {}] });
    const old = connected();
    const signals = ge.signals();
    restart();
    expect(old.isEnded).toBe(true);
    expect([ge.signals(), channels[1].signals()]).toEqual([signals + 1, 1]);

    const newcomer = logOn('AB');
    expect(old.put(0o10, ascii('OLD'))).toMatchObject(READY);
    ge.reject(1);
    expect(ge.offer()).toBeUndefined();
    expect(old.put(0o00)).toMatchObject(READY);
    expect(ge.takeAll()).toMatchObject([
      { op: 0o36, line: 0 },
      { op: 0o34, line: 1 },
    ]);
    expect(newcomer.heard()).toBe('');
  });

  test('a new boot hangs up, sends nothing and accepts calls', () => {
    const { ge, boot, connected, dial } = datanetRig();
    const old = connected();
    ge.write({ op: 0o05 });
    const [next] = boot(2);
    expect(old.isEnded).toBe(true);
    expect([next.signals(), next.take()]).toEqual([0, undefined]);
    expect(dial().isEnded).toBe(false);
  });

  test('a record that cannot be written ends the calls, and the unit says so when it can', () => {
    const dir = temporaryFolder();
    let isFull = false;
    const sync = () => {
      if (isFull) throw new MediaError('no space left');
    };
    const { ge, clock, logOn } = datanetRig({ dir, folder: { ...diskFolder(dir), isDurable: true, sync } });
    isFull = true;
    const caller = logOn('AB');
    clock.advance(5000);
    expect([caller.isEnded, ge.signals()]).toEqual([true, 0]);
    isFull = false;
    clock.advance(1000);
    expect(ge.signals()).toBe(1);
    expect(ge.takeAll()).toMatchObject([{ op: 0o36, line: 0 }]);
  });
});

describe('faults', () => {
  test('bad-icm garbles an offer in each of the five ways, and the message still arrives once', () => {
    const { ge, clock, logOn } = datanetRig({ faults: [{ target: 'DN1', kind: 'bad-icm', times: 5 }] });
    ge.read();
    logOn('AB');
    const right = { line: 1, op: 0o34, station: 'AB', words: 1, isIntact: true };
    const damages = [{ line: 63 }, { op: 0o77 }, { station: '00' }, { words: 0 }, { isIntact: false }];
    for (const [at, damage] of damages.entries()) {
      expect(ge.reject(at + 1)).toMatchObject({ ...right, ...damage });
      clock.advance(1000);
    }
    expect(ge.takeAll()).toMatchObject([right]);
  });

  test('bad-icm has a write rejected for each of the five reasons', () => {
    const { ge, connected } = datanetRig({ faults: [{ target: 'DN1', kind: 'bad-icm', after: 2, times: 5 }] });
    const caller = connected();
    for (const reason of [1, 2, 3, 4, 5]) {
      expect(caller.put(0o10, ascii('HI'))).toMatchObject({ ...INTERMEDIATE, remark: { fault: 'bad-icm' } });
      expect(ge.take()).toMatchObject({ op: 0o37, line: 1, station: 'AB', reason });
    }
    caller.put(0o10, ascii('HI'));
    expect(caller.heard()).toBe('HI');
  });

  test.each([
    ['parity', { major: 3, substatus: 0o02 }],
    ['attention', { major: 2, substatus: 0o02 }],
  ])('%s moves nothing and leaves the data to be read', (kind, status) => {
    const { ge, connected } = datanetRig({ faults: [{ target: 'DN1', kind, after: 4 }] });
    const caller = connected();
    caller.put(0o11);
    caller.type('HI\r');
    ge.offer();
    expect(ge.read()).toMatchObject({ ...status, lengths: [] });
    ge.unit.act({ do: 'ready' });
    expect(asciiOf(ge.read().data.toArray())).toBe('HI\r');
  });

  test.each(['parity', 'attention'])('%s does not make half of two records acceptable', (kind) => {
    const { ge, connected } = datanetRig({ faults: [{ target: 'DN1', kind, after: 2 }] });
    const caller = connected();
    const terminateAllCalls = [...icm({ op: 0o07 }), 0];
    const answer = ge.unit.connect(output(0o11, terminateAllCalls, terminateAllCalls));
    expect(answer).toMatchObject({ major: 5, substatus: 1, started: false, remark: { fault: kind } });
    expect(caller.isEnded).toBe(false);
  });

  test('an inoperative unit gives the fault status', () => {
    const { ge } = datanetRig({ faults: [{ target: 'DN1', kind: 'inoperative' }] });
    expect(ge.write({ op: 0o05 })).toMatchObject({ major: 2, substatus: 0o10 });
  });
});
