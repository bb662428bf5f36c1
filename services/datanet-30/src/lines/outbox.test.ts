import { describe, expect, test } from 'vitest';
import { ascii, asciiOf, datanetRig, INTERMEDIATE, READY } from '../../test/rig.ts';

/** Rejects the next offer, and gives the milliseconds until the unit signals again. */
function gapAfter({ ge, clock }, reason) {
  ge.offer();
  const [signals, from] = [ge.signals(), clock.now()];
  ge.write({ op: 0o12, reason });
  while (ge.signals() === signals) clock.advance(50);
  return clock.now() - from;
}

describe('a rejected message', () => {
  test('"not now" is retried for ever, with gaps that double up to a second', () => {
    const rig = datanetRig();
    rig.logOn('AB');
    const gaps = Array.from({ length: 40 }, () => gapAfter(rig, 1));
    expect(gaps).toEqual([50, 100, 200, 400, 800, ...Array(35).fill(1000)]);
    expect(rig.ge.ops()).toEqual([0o34]);
  });

  test.each([2, 3, 4, 5])('reason %i is retried at once and then with gaps, and the 16th hangs up', (reason) => {
    const rig = datanetRig();
    const caller = rig.logOn('AB');
    const gaps = Array.from({ length: 15 }, () => gapAfter(rig, reason));
    expect(gaps).toEqual([0, 50, 100, 200, 400, 800, ...Array(9).fill(1000)]);
    expect([rig.ge.reject(reason).op, caller.isEnded]).toEqual([0o34, true]);
    expect(caller.heard()).toContain('REJECTING');
    expect(rig.ge.ops()).toEqual([0o36]);
  });

  test('a disconnect is never given up', () => {
    const rig = datanetRig();
    rig.connected().leave();
    for (let tries = 0; tries < 40; tries++) gapAfter(rig, 5);
    expect(rig.ge.ops()).toEqual([0o36]);
  });

  test('a request for input on its own line, or any ICM 00, ends the wait of "not now"', () => {
    const { ge, connected } = datanetRig();
    const [first, second] = [connected('AA'), connected('BB')];
    first.put(0o11);
    first.type('ONE\rTWO\r');
    ge.reject(1);
    second.put(0o11);
    first.put(0o10);
    expect(ge.offer()).toBeUndefined();
    first.put(0o11);
    expect(ge.reject(1).op).toBe(0o35);
    second.put(0o00);
    expect(ge.takeAll().map((it) => asciiOf(it.data))).toEqual(['ONE\r']);
  });

  test('an ICM 00 on another unit ends the wait too', () => {
    const { channels, connected, logOn } = datanetRig({ units: [{ lines: 1 }, {}] });
    const first = connected('AA');
    logOn('BB');
    channels[1].reject(1);
    first.put(0o00);
    expect(channels[1].signals()).toBe(2);
  });

  test("other lines go on meanwhile, and its own line's messages stay behind it", () => {
    const { ge, clock, logOn } = datanetRig();
    logOn('AA').type(0x03);
    logOn('BB');
    ge.reject(1);
    expect(ge.takeAll()).toMatchObject([{ station: 'BB' }]);
    clock.advance(50);
    expect(ge.ops()).toEqual([0o34, 0o31]);
  });
});

describe('the end of a call', () => {
  test('a caller of whom the GE-635 has not heard leaves no trace', () => {
    const { ge, logOn } = datanetRig();
    logOn('AB').leave();
    expect(ge.takeAll()).toEqual([]);
    expect(ge.write({ station: 'AB', line: 1, op: 0o10 })).toMatchObject(INTERMEDIATE);
  });

  test('unsent messages give way to the disconnect', () => {
    const { ge, connected } = datanetRig();
    const caller = connected('AB', 'GE-115');
    caller.put(0o11);
    caller.type('LOST\r');
    caller.leave();
    expect(ge.takeAll()).toMatchObject([{ op: 0o36, line: 1, station: 'AB', terminal: 1, words: 1 }]);
  });

  test('a message whose ICM has been read is still given whole', () => {
    const { ge, logOn } = datanetRig();
    const caller = logOn('AB');
    ge.offer();
    caller.leave();
    expect(ge.read()).toMatchObject({ ...READY, lengths: [1] });
    expect(ge.ops()).toEqual([0o36]);
  });

  test("the line is free at once, and the old call's output never reaches the newcomer", () => {
    const { ge, clock, connected, logOn } = datanetRig();
    const old = connected('AA');
    old.leave();
    const newcomer = logOn('BB');
    ge.reject(1);
    expect(old.put(0o02, ascii('SECRET'))).toMatchObject(READY);
    expect(ge.offer()).toBeUndefined();
    clock.advance(50);
    expect(ge.takeAll()).toMatchObject([
      { op: 0o36, line: 1, station: 'AA' },
      { op: 0o34, line: 1, station: 'BB' },
    ]);
    expect(old.put(0o10, ascii('SECRET'))).toMatchObject(INTERMEDIATE);
    expect([newcomer.heard(), newcomer.isEnded]).toEqual(['', false]);
  });

  test('whoever takes over the station ID on another unit waits for the disconnect', () => {
    const { channels, connected, dial, logOn } = datanetRig({ units: [{ lines: 1 }, {}] });
    connected('AA').leave();
    dial();
    logOn('AA');
    expect([channels[1].signals(), channels[1].offer()]).toEqual([0, undefined]);
    expect(channels[0].ops()).toEqual([0o36]);
    expect([channels[1].signals(), channels[1].ops()]).toEqual([1, [0o34]]);
  });

  test('ICM 07 hangs up every line, with a disconnect for each that was known', () => {
    const { ge, connected, dial } = datanetRig();
    const callers = [connected('AA'), connected('BB'), dial()];
    expect(ge.write({ op: 0o07 })).toMatchObject(READY);
    expect(callers.map((it) => it.isEnded)).toEqual([true, true, true]);
    expect(ge.takeAll()).toMatchObject([
      { op: 0o36, line: 1 },
      { op: 0o36, line: 2 },
    ]);
  });
});
