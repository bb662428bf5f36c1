import { describe, expect, test } from 'vitest';
import { ascii, bcdOf, datanetRig } from '../../test/rig.ts';

describe('answering', () => {
  test('a caller is asked for a terminal type, a station ID and a program', () => {
    const caller = datanetRig().dial();
    expect(caller.heard()).toBe('\xff\xfd\x18STATION ID - ');
    caller.type('A1\r\n');
    expect(caller.heard()).toBe('PROGRAM NAME - ');
  });

  test('before the first boot the system is not up', () => {
    const caller = datanetRig({ isBooted: false }).dial();
    expect([caller.heard(), caller.isEnded]).toEqual([expect.stringContaining('NOT UP'), true]);
    caller.type('AB\r');
    caller.leave();
  });

  test('three units take 93 callers in order, and the next is told that the lines are busy', () => {
    const { channels, dial, logOn } = datanetRig({ units: [{}, {}, {}] });
    for (let n = 1; n <= 93; n++) logOn(String(n).padStart(2, '0'));
    for (const [unit, ge] of channels.entries()) {
      const expected = Array.from({ length: 31 }, (_, at) => [at + 1, 31 * unit + at + 1]);
      expect(ge.takeAll().map((it) => [it.line, Number(it.station)])).toEqual(expected);
    }
    const last = dial();
    expect([last.heard(), last.isEnded]).toEqual([expect.stringContaining('BUSY'), true]);
  });

  test('ICM 05 turns new calls away, over a restart too, until ICM 06', () => {
    const { ge, connected, dial, restart } = datanetRig();
    const present = connected();
    ge.write({ op: 0o05 });
    expect([dial().heard(), present.isEnded]).toEqual([expect.stringContaining('NOT BEING ACCEPTED'), false]);
    restart();
    expect(dial().isEnded).toBe(true);
    ge.write({ op: 0o06 });
    expect(dial().isEnded).toBe(false);
  });

  test('a unit that accepts no calls is passed over', () => {
    const { channels, logOn } = datanetRig({ units: [{}, {}] });
    channels[0].write({ op: 0o05 });
    logOn('AB');
    expect(channels.map((ge) => ge.ops())).toEqual([[], [0o34]]);
  });

  test.each([
    [undefined, 0o04],
    ['xterm-256color', 0o04],
    ['constructor', 0o04],
    ['1004', 0o00],
    ['ge-115', 0o01],
    ['GE-115-TELPAK', 0o03],
    ['DATANET-760-8', 0o06],
    ['DATANET-760', 0o10],
  ])('a caller that announces %s has type %i, unless the site fixes it', (name, terminal) => {
    const { ge, logOn } = datanetRig({ units: [{ terminals: [{ line: 2, type: 'DATANET-760-4' }] }] });
    logOn('AA', 'ECHO', name);
    logOn('BB', 'ECHO', name);
    expect(ge.takeAll().map((it) => it.terminal)).toEqual([terminal, 0o05]);
  });
});

describe('the two questions', () => {
  test.each(['', 'A', 'ABC', '00', 'A*', 'é1', `${'X'.repeat(1200)}AB`])('station ID %# is asked for again', (id) => {
    const caller = datanetRig().dial();
    caller.heard();
    caller.type(`${id}\r\n`);
    expect(caller.heard()).toMatch(/^A STATION ID IS [^\n]*\r\nSTATION ID - $/);
  });

  test.each(['', 'SEVENCH', 'A{', 'é'])('program name "%s" is asked for again', (name) => {
    const { ge, dial } = datanetRig();
    const caller = dial();
    caller.type(`AB\r${name}\r`);
    expect(caller.heard()).toMatch(/GE-600 SET\r\nPROGRAM NAME - $/);
    caller.type(' a.b$ \r');
    expect(bcdOf(ge.take().data)).toBe('A.B$  ');
  });

  test('a station ID is in use on every unit until its caller leaves', () => {
    const { dial, logOn } = datanetRig({ units: [{ lines: 1 }, {}] });
    const [first, second] = [logOn('AB'), dial()];
    second.type('ab\r');
    expect(second.heard()).toMatch(/IN USE\r\nSTATION ID - $/);
    first.leave();
    second.type('ab\r');
    expect(second.heard()).toBe('PROGRAM NAME - ');
  });

  test('the tenth wrong answer ends the call', () => {
    const caller = datanetRig().dial();
    caller.type('?\r'.repeat(50));
    expect([caller.heard().match(/STATION ID - /g).length, caller.isEnded]).toEqual([10, true]);
  });

  test('each answer has its own time, which typing does not lengthen', () => {
    const { clock, dial } = datanetRig({ units: [{ answerSeconds: 5 }] });
    const caller = dial();
    clock.advance(4999);
    caller.type('AB\r');
    clock.advance(4999);
    caller.type('TS');
    expect(caller.isEnded).toBe(false);
    clock.advance(1);
    expect([caller.heard(), caller.isEnded]).toEqual([expect.stringContaining('NO ANSWER'), true]);
  });
});

describe('a call that is put through', () => {
  test('is dropped after 30 minutes with no traffic either way', () => {
    const { ge, clock, connected } = datanetRig();
    const caller = connected();
    for (const traffic of [() => caller.type('A'), () => caller.put(0o10, ascii('B')), () => {}]) {
      clock.advance(1_799_999);
      expect(caller.isEnded).toBe(false);
      traffic();
    }
    clock.advance(1);
    expect([caller.heard(), caller.isEnded]).toEqual([expect.stringContaining('IDLE'), true]);
    expect(ge.ops()).toEqual([0o36]);
  });

  test('is hung up by a stop, which leaves no timer', async () => {
    const { ge, clock, connected, dial, logOn, service } = datanetRig();
    const callers = [connected('AA'), dial(), logOn('BB')];
    callers[0].hasRoom = false;
    callers[0].put(0o10, ascii('FULL'));
    callers[0].type('X'.repeat(70_000));
    ge.reject(1);
    service().stop();
    expect(callers.map((it) => it.isEnded)).toEqual([true, true, true]);
    await expect(clock.run(new Promise(() => {}))).rejects.toThrow('nothing left to do');
    expect(clock.now()).toBe(0);
  });
});
