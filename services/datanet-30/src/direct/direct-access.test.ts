import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import {
  ascii,
  asciiOf,
  BRK,
  bcd,
  bcdOf,
  bytes,
  bytesOf,
  datanetRig,
  IAC,
  IP,
  LINE_FULL,
  READY,
} from '../../test/rig.ts';

const [CTRL_C, CTRL_P, X_OFF] = [0x03, 0x10, 0x13];

function terminal(type = undefined) {
  const rig = datanetRig();
  return talk(rig, rig.connected('AB', type));
}

function talk(rig, caller) {
  /** Asks for input until none comes. */
  const inputs = (op = 0o11) => {
    const messages = [];
    for (;;) {
      caller.put(op);
      const taken = rig.ge.takeAll();
      if (taken.length === 0) return messages;
      messages.push(...taken.filter((it) => it.op === 0o35));
    }
  };
  return { ...rig, caller, inputs, lines: () => inputs().map((it) => asciiOf(it.data)) };
}

describe('output', () => {
  test('only printing characters and six controls go out', () => {
    const { caller } = terminal();
    caller.put(0o10, ascii(Array.from({ length: 256 }, (_, byte) => byte)));
    const printing = String.fromCharCode(...Array.from({ length: 95 }, (_, at) => 32 + at));
    expect(caller.heard()).toBe(`\x07\b\t\n\f\r${printing}`);
  });

  test.each([
    [bcd('ONE', 0o77, 1, 'LOST'), 'ONE\r\n'],
    [bcd('A', 0o17, 0o77, 0o77, 0o77, 0o77, 3), 'A!\r\n\r\n\r\n'],
    [bcd('OVER', 0o77, 0), 'OVER\r'],
    [bcd('TOP', 0o77, 0o20), 'TOP\r\n\f'],
    [bcd('NAME- '), 'NAME- '],
    [[0], ''],
  ])('a BCD terminal gets print line %# as text', (data, text) => {
    const { caller } = terminal('GE-115');
    caller.put(0o10, data);
    expect(caller.heard()).toBe(text);
  });

  test('the last output hangs up, and is ready even on a full wire', () => {
    const { ge, caller } = terminal();
    caller.hasRoom = false;
    expect(caller.put(0o02, ascii('BYE'))).toMatchObject(READY);
    expect([caller.heard(), caller.isEnded, ge.ops()]).toEqual(['BYE', true, [0o36]]);
  });

  test.each([0o00, 0o01, 0o03, 0o04, 0o13])('batch operation %i does nothing', (op) => {
    const { ge, caller } = terminal();
    expect(caller.put(op, ascii('NO'))).toMatchObject(READY);
    expect([caller.heard(), ge.ops()]).toEqual(['', []]);
  });
});

describe('input', () => {
  test('one line goes for one request, and a second request meanwhile asks for no more', () => {
    const { ge, caller } = terminal();
    caller.type('one\rtwo\r');
    expect(ge.ops()).toEqual([]);
    caller.put(0o11, ascii('*'));
    caller.put(0o11, ascii('*'));
    // A count of 4, and then o, n, e and CR in nine bits each.
    expect(ge.takeAll()).toMatchObject([{ op: 0o35, data: [0o000004000000, 0o157156145015] }]);
    expect(caller.heard()).toBe('**');
  });

  test.each([
    ['each line end', ['A\r\nB\r\0C\rD\n\n\r\r'], ['A\r', 'B\r', 'C\r', 'D\r', '\r', '\r', '\r']],
    ['rubbing out', ['\bAX\bBYZ\x7f\x7fC\r'], ['ABC\r']],
    ['controls', ['A\0\x01\t\x07\x13B\r'], ['A\tB\r']],
    ['escape sequences', ['A\x1b[1;31mB\x1bOPC\x1b(0D\x1b]0;title\x07E\x1bPq\x1b\\F\x1bcG\r'], ['ABCDEFG\r']],
    ['an escape sequence left open', ['A\x1b]0;\rB\r'], ['A\r', 'B\r']],
    ['a byte-order mark', ['\ufeffAB\r'], ['AB\r']],
    ['characters outside ASCII', ['é€😀x\b\b', 0x9b, 0xe9, 'A', IAC, IAC, '\r'], ['````A`\r']],
    ['119 characters', [`${'x'.repeat(119)}\r`], [`${'x'.repeat(119)}\r`]],
    ['a long line', [`${'x'.repeat(240)}\r`], ['x'.repeat(120), 'x'.repeat(120), '\r']],
    ['a line not yet ended', ['A\rB'], ['A\r']],
  ])('%s', (_, typed, expected) => {
    const { caller, lines } = terminal();
    caller.type(...typed);
    expect(lines()).toEqual(expected);
  });

  test('a BCD terminal gives a count and at most 80 characters', () => {
    const { caller, inputs } = terminal('1004');
    caller.type(`ab{é?\r\r${'X'.repeat(80)}\r${'Y'.repeat(81)}\r`);
    expect(inputs().map(({ data: [count, ...text] }) => [count / 2 ** 18, bcdOf(text)])).toEqual([
      [5, 'AB##? '],
      [0, ''],
      [80, 'X'.repeat(80).padEnd(84)],
      [80, 'Y'.repeat(80).padEnd(84)],
      [1, 'Y     '],
    ]);
  });

  test.each([
    ['DATANET-760-4', 2],
    ['DATANET-760', 2],
    ['teletypewriter', 0],
  ])('Ctrl-P at a %s gives hardware status %i for that line, beside 40 for typing ahead', (type, hardware) => {
    const { caller, inputs } = terminal(type);
    caller.type('A', CTRL_P, '\rB\r');
    expect(inputs()).toMatchObject([
      { hardware: 0o40 + hardware, data: ascii('A\r') },
      { hardware: 0o40, data: ascii('B\r') },
    ]);
  });

  test('64 KiB of type-ahead pause the wire, which is then probed, and nothing is lost', () => {
    const { caller, clock, lines } = terminal();
    const page = Array.from({ length: 1024 }, (_, at) => `${String(at).padEnd(63, '.')}\r`);
    caller.type(page.slice(0, -1).join(''));
    expect(caller.isPaused).toBe(false);
    caller.type(page.at(-1));
    clock.advance(2000);
    expect([caller.isPaused, caller.heard()]).toEqual([true, '\xff\xf1\xff\xf1']);
    expect(lines()).toEqual(page);
    clock.advance(2000);
    expect([caller.isPaused, caller.heard()]).toEqual([false, '']);
  });

  test.each(['teletypewriter', 'GE-115'])('any bytes from a %s give the same lines wherever they are split', (type) => {
    const rig = datanetRig();
    const linesFrom = (chunks, asksEarly) => {
      const { caller, inputs } = talk(rig, rig.connected('AB', type));
      const messages = [];
      for (const chunk of chunks) {
        caller.type(chunk);
        if (asksEarly) messages.push(...inputs());
      }
      messages.push(...inputs());
      caller.leave();
      rig.ge.takeAll();
      return messages.map((it) => ({ ...it, hardware: it.hardware & ~0o40 }));
    };
    const any = fc.nat(255).filter((byte) => ![CTRL_C, BRK, IP].includes(byte));
    const byte = fc.oneof(any, fc.constantFrom(0x0d, 0x0a, 0, 0x08, 0x1b, 0x5b, 0xe2, 0x82, IAC));
    const chunk = fc.oneof(fc.array(byte), fc.array(byte), fc.constant([...bytes('x'.repeat(59))]));
    const property = fc.property(fc.array(chunk, { maxLength: 20 }), (chunks) => {
      const whole = linesFrom([chunks.flat()], false);
      expect(linesFrom(chunks, true)).toEqual(whole);
      if (type === 'GE-115') return;
      for (const { data } of whole) expect(asciiOf(data)).toMatch(/^([\t -~]{120}|[\t -~]{0,119}\r)$/);
    });
    fc.assert(property, { seed: 33, numRuns: 150 });
  });
});

describe('a break', () => {
  test.each([[[CTRL_C]], [[IAC, BRK]], [[IAC, IP]]])('%j sends one ICM 31 and cancels what came before it', (key) => {
    const { ge, caller, lines } = terminal();
    caller.put(0o11);
    caller.type('UNSENT\rAHEAD\rPART', key, key, 'AFTER\r');
    expect(ge.ops()).toEqual([0o31]);
    expect(lines()).toEqual(['AFTER\r']);
  });

  test('cancels a request that crossed it', () => {
    const { ge, caller, lines } = terminal();
    caller.type(CTRL_C, 'AFTER\r');
    caller.put(0o11);
    expect(ge.ops()).toEqual([0o31]);
    expect(lines()).toEqual(['AFTER\r']);
  });

  test('cancels input that is being rejected', () => {
    const { ge, clock, caller } = terminal();
    caller.put(0o11);
    caller.type('LINE\r');
    ge.offer();
    caller.type(CTRL_C);
    ge.write({ op: 0o12, reason: 1 });
    clock.advance(1000);
    expect(ge.ops()).toEqual([0o31]);
  });
});

describe('paper tape', () => {
  test('X-ON starts the reader, and blocks of raw frames follow up to X-OFF', () => {
    const { ge, caller, inputs, lines } = terminal();
    caller.type('TAPE\r');
    caller.put(0o11);
    ge.take();
    caller.put(0o14, ascii('GO'));
    expect(caller.heard()).toBe('GO\x11');

    const frames = Array.from({ length: 255 }, (_, byte) => byte).filter((byte) => byte !== X_OFF);
    caller.type('\n', frames.slice(0, 119));
    expect(ge.ops()).toEqual([]);
    caller.type(frames.slice(119), IAC, IAC, CTRL_C, X_OFF, 'NEXT\r');
    const blocks = [ge.take(), ...inputs(0o15)].map(({ data }) => [...bytesOf(data)]);
    expect(blocks).toEqual([frames.slice(0, 120), frames.slice(120, 240), [...frames.slice(240), 255, CTRL_C, X_OFF]]);
    expect(lines()).toEqual(['NEXT\r']);
  });

  test.each([
    ['Ctrl-C after X-OFF', [X_OFF, CTRL_C]],
    ['a telnet break in mid-tape', ['AB', IAC, BRK]],
  ])('%s is a break', (_, typed) => {
    const { ge, caller } = terminal();
    caller.put(0o14);
    caller.type(...typed);
    expect(ge.ops()).toEqual([0o31]);
  });
});

describe('a full wire', () => {
  test('gives "line full", holds input back, and asks for output when it has drained', () => {
    const { ge, caller } = terminal();
    caller.put(0o11);
    caller.type('HELD\r');
    caller.hasRoom = false;
    expect(caller.put(0o10, ascii('MUCH'))).toMatchObject(LINE_FULL);
    expect(caller.put(0o11)).toMatchObject(LINE_FULL);
    expect(ge.ops()).toEqual([]);
    caller.drain();
    expect(ge.takeAll()).toMatchObject([{ op: 0o27 }, { op: 0o35, data: ascii('HELD\r') }]);
    expect(caller.put(0o10, ascii('MORE'))).toMatchObject(READY);
  });

  test('is hung up after 60 seconds', () => {
    const { ge, clock, caller } = terminal();
    caller.hasRoom = false;
    caller.put(0o10, ascii('MUCH'));
    clock.advance(59_999);
    expect(caller.isEnded).toBe(false);
    clock.advance(1);
    expect([caller.isEnded, ge.ops()]).toEqual([true, [0o36]]);
  });

  test('is hung up by the write that takes it past 256 KiB', () => {
    const { ge, caller } = terminal();
    caller.hasRoom = false;
    const kibibyte = ascii('x'.repeat(1024));
    for (let sent = 0; sent < 256; sent++) expect(caller.put(0o10, kibibyte)).toMatchObject(LINE_FULL);
    expect(caller.put(0o10, kibibyte)).toMatchObject(READY);
    expect([caller.isEnded, ge.ops()]).toEqual([true, [0o36]]);
  });
});

describe('a line of 1968', () => {
  const paced = (type = undefined) => {
    const rig = datanetRig({ units: [{ lineRates: 'original' }] });
    return talk(rig, rig.connected('AB', type));
  };

  test('is full until the special interrupt at the end of its output, and then asks for more', () => {
    const { ge, caller } = paced();
    const end = ge.unit.at + 5 * 100_000;
    expect(caller.put(0o10, ascii('HELLO'))).toMatchObject(LINE_FULL);
    expect(ge.unit.specials().at(-1)).toBe(end);
    ge.unit.at = end - 1;
    expect(ge.ops()).toEqual([]);
    expect([ge.ops(), caller.heard()]).toEqual([[0o27], 'HELLO']);
  });

  test('is hung up when 16 messages wait for it, and another comes', () => {
    const { caller } = paced();
    for (let sent = 0; sent < 16; sent++) caller.put(0o10, ascii('HELLO'));
    expect(caller.isEnded).toBe(false);
    caller.put(0o10, ascii('HELLO'));
    expect(caller.isEnded).toBe(true);
  });

  test('rejects a write for another screen with reason 03', () => {
    const { ge, caller } = paced('DATANET-760');
    ge.write({ station: 'AB', line: caller.line, screen: 2, op: 0o10 }, ascii('HI'));
    expect([caller.screen, ge.take()]).toMatchObject([1, { op: 0o37, reason: 3 }]);
  });
});
