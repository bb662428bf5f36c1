import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { bcd, bcdOf, bytesOf, datanetRig, READY, unpack } from '../../test/rig.ts';

const NOTES = { 1: 'name', 2: 'flaw', 3: 'gap' };

/** A block's records, read by GEFRC's control words. */
function recordsOf([control, ...words]) {
  expect(control % 2 ** 18).toBe(words.length);
  expect(words.length).toBeLessThan(320);
  const records = [];
  while (words.length > 0) {
    const word = words.shift();
    const data = words.splice(0, Math.floor(word / 2 ** 18));
    if (word === 0o000016000200) records.push(['card', bcdOf(data).trimEnd()]);
    else if (word === 0o000033000100) records.push(['binary', unpack(data, 3, 4096)]);
    else records.push([NOTES[(word % 2 ** 18) - 0o600], bytesOf(data).toString()]);
  }
  return records;
}

function station(rig = datanetRig()) {
  const { ge } = rig;
  const caller = rig.logOn('RB', 'batch', 'GE-115');
  const put = (op, data) => ge.write({ station: 'RB', line: 1, op }, data);
  const send = (...lines) => caller.type(lines.map((line) => `${line}\r\n`).join(''));
  /** Takes and acknowledges blocks for as long as they come. */
  const blocks = () => {
    const taken = [];
    for (let block = ge.take(); block; block = ge.take()) {
      taken.push(block);
      put(0o00);
    }
    return taken;
  };
  const records = () => blocks().flatMap(({ data }) => recordsOf(data));
  return { ge, caller, put, send, blocks, records, said: () => caller.heard().split('\r\n').slice(0, -1) };
}

const cards = (count) => Array.from({ length: count }, (_, at) => `C CARD ${at}`);

test('the unit says READY, and tells the GE-635 nothing yet', () => {
  const { ge, dial } = datanetRig();
  const caller = dial();
  caller.type('RB\rBATCH\r');
  expect(caller.heard()).toMatch(/NAME - READY\r\n$/);
  expect(ge.signals()).toBe(0);
});

describe('a deck', () => {
  test('its cards and notes arrive in order, and it is accepted after the last ICM 00', () => {
    const { ge, put, send, said } = station();
    send('DECK pay\x1broll é.job', 'C $\tsnumb', 'C', 'C  !?', 'GAP', 'BAD too long', 'B 00057777', 'END');
    const block = ge.take();
    expect(block).toMatchObject({ op: 0o26, station: 'RB', terminal: 1 });
    expect(recordsOf(block.data)).toEqual([
      ['name', 'payroll é.job'],
      ['card', '$       SNUMB'],
      ['card', ''],
      ['card', ' !?'],
      ['gap', ''],
      ['flaw', 'too long'],
      ['binary', [5, 0o7777, ...Array(79).fill(0)]],
    ]);
    expect(said()).toEqual([]);
    put(0o00);
    expect(said()).toEqual(['ACCEPTED']);
  });

  test.each([
    ['C A{B', "'{' in column 2 has no punch", ['card', 'A B']],
    ['C \x1b[2J', "'\\u{1b}' in column 1 has no punch", ['card', ' [2J']],
    [`C ${'X'.repeat(81)}`, 'the line goes past column 80', ['card', 'X'.repeat(80)]],
    [`C A${' '.repeat(9000)}B`, 'the line goes past column 80', ['card', 'A']],
    ['B 00019', 'an octal digit is missing in column 2', ['binary', [1, ...Array(80).fill(0)]]],
    [`B ${'0001'.repeat(81)}`, 'the line goes past column 80', ['binary', [...Array(80).fill(1), 0]]],
  ])('flawed line %# gives a note and a card', (line, cause, card) => {
    const { send, records } = station();
    send('DECK a.job', 'C', 'GAP', line, 'END');
    expect(records().slice(3)).toEqual([['flaw', expect.stringContaining(`a.job:3: ${cause}`)], card]);
  });

  test('a note is cut to 600 bytes, between characters', () => {
    const { send, records } = station();
    send(`DECK x${'€'.repeat(900)}`, 'END');
    expect(records()).toEqual([['name', `x${'€'.repeat(199)}`]]);
  });

  test('each block waits for an ICM 00 that follows the taking of the one before', () => {
    const { ge, put, send, said } = station();
    send('DECK a', ...cards(50), 'END');
    const first = ge.take();
    // A control word, a note of 3 words and 21 cards of 15.
    expect([first.op, first.data[0], ge.ops()]).toEqual([0o25, 0o000001000000 + 318, []]);
    put(0o00);
    put(0o00);
    expect([ge.ops(), ge.ops()]).toEqual([[0o25], []]);
    put(0o00);
    put(0o00);
    expect(said()).toEqual([]);
    expect(ge.take()).toMatchObject({ op: 0o26, words: 1 + 8 * 15 });
    put(0o00);
    put(0o00);
    expect(said()).toEqual(['ACCEPTED']);
  });

  test('ICM 04 skips the rest of it, and the next deck is whole', () => {
    const { ge, put, send, said, records } = station();
    send('DECK a', ...cards(100), 'NONSENSE', 'END', 'DECK b', 'C NEXT', 'END');
    ge.take();
    put(0o00);
    put(0o04, bcd('DUP000'));
    expect(records()).toEqual([
      ['name', 'b'],
      ['card', 'NEXT'],
    ]);
    expect(said()).toEqual(['TERMINATED DUP', 'ACCEPTED']);
  });

  test('ICM 04 after its last block skips nothing', () => {
    const { ge, put, send, said } = station();
    send('DECK a', 'END', 'STATUS');
    ge.take();
    put(0o04, bcd('BAD'));
    expect([said(), ge.ops()]).toEqual([['TERMINATED BAD'], [0o32]]);
  });

  test('any cards arrive as they were sent, wherever the bytes are split', () => {
    const { caller, blocks, said } = station();
    const text = fc.string({ unit: fc.constantFrom(...'AZ09 $!?\\"'), maxLength: 80, size: 'max' });
    const deck = fc.array(fc.tuple(text, fc.constantFrom('\r\n', '\r\0', '\r', '\n')), { maxLength: 70, size: 'max' });
    const property = fc.property(deck, fc.integer({ min: 1, max: 200 }), (lines, size) => {
      const all = Buffer.from(`DECK é\n${lines.map(([card, end]) => `C ${card}${end}`).join('')}END\n`);
      for (let at = 0; at < all.length; at += size) caller.type(all.subarray(at, at + size));
      const taken = blocks();
      expect(taken.map(({ op, data }) => [op, Math.floor(data[0] / 2 ** 18)])).toEqual(
        taken.map((_, at) => [at === taken.length - 1 ? 0o26 : 0o25, at + 1]),
      );
      expect(taken.flatMap(({ data }) => recordsOf(data))).toEqual([
        ['name', 'é'],
        ...lines.map(([card]) => ['card', card.trimEnd()]),
      ]);
      expect(said()).toEqual(['ACCEPTED']);
    });
    fc.assert(property, { seed: 115, numRuns: 60 });
  });

  test('any bytes for its lines give sound blocks, and never come back', () => {
    const { caller, send, records } = station();
    const junk = fc.uint8Array({ max: 254, maxLength: 200, size: 'max' });
    const lines = fc.array(fc.tuple(fc.constantFrom('C ', 'B ', 'BAD ', 'GAP ', ''), junk));
    const property = fc.property(lines, (parts) => {
      caller.type('DECK a\n', ...parts.flatMap((line) => [...line, '\n']));
      send('END');
      for (const [kind, text] of records()) if (kind === 'flaw') expect(text).not.toMatch(/\p{Cc}/u);
      expect(caller.heard()).toMatch(/^(ERROR [ -~]+\r\n)*ACCEPTED\r\n$/);
    });
    fc.assert(property, { seed: 1004, numRuns: 100 });
  });
});

describe('output', () => {
  const block = [
    ...bcd('TITLE  ', 0o77, 0o20),
    ...bcd(0o77, 2),
    ...bcd('ABCDE', 0o77, 0),
    ...bcd(0o77, 0o41, 0o77, 0o77, 0o77, '1', 0o77, 0o17),
  ];

  test('a block is a P line for each print line, and only OUTPUT or BACK follows MORE', () => {
    const { ge, put, send, said } = station();
    send('OUTPUT', 'STATUS', 'BACK', 'OUTPUT');
    expect(ge.ops()).toEqual([0o27]);
    put(0o13);
    expect([said(), ge.ops()]).toEqual([['WAIT'], []]);
    put(0o01, block);
    expect(said()).toEqual([
      ...['P 16 TITLE', 'P 2', 'P 0 ABCDE', 'P 15         !1', 'MORE'],
      'ERROR only OUTPUT or BACK can follow MORE',
    ]);
    expect(ge.ops()).toEqual([0o30]);
    put(0o01, [0]);
    expect([said(), ge.ops()]).toEqual([['MORE'], [0o27]]);
    put(0o03);
    expect(said()).toEqual(['NONE']);
  });

  test('final output is accepted once the wire has drained, before any later command', () => {
    const { ge, caller, put, send, said } = station();
    send('STATUS', 'abort 12a');
    expect(ge.ops()).toEqual([0o32]);
    caller.hasRoom = false;
    expect(put(0o02, block)).toMatchObject(READY);
    expect([said(), ge.ops()]).toEqual([['T TITLE', 'T', 'T ABCDE', 'T         !1', 'END'], []]);
    caller.drain();
    expect(ge.takeAll()).toMatchObject([{ op: 0o24 }, { op: 0o33, data: bcd('12A   ') }]);
    put(0o02, bcd(0o17));
    expect([said(), ge.ops()]).toEqual([['END'], [0o24]]);
  });

  test('KEEP and OUTPUT NEW set the data word of ICM 24 and of ICM 27', () => {
    const { ge, put, send } = station();
    send('OUTPUT', 'KEEP', 'output new', 'OUTPUT');
    const taken = [1, 2, 3].flatMap(() => {
      const messages = ge.takeAll().map(({ op, data }) => [op, ...data]);
      put(0o02, block);
      return messages;
    });
    expect(taken).toEqual([
      [0o27, 0],
      [0o24, 1],
      [0o27, 1],
      [0o24, 0],
      [0o27, 0],
    ]);
  });

  test('a break is sent only while output is awaited', () => {
    const { ge, caller, put } = station();
    caller.type('\x03OUTPUT\r\x03\x03');
    expect(ge.ops()).toEqual([0o27, 0o31]);
    caller.type('\x03');
    put(0o03);
    caller.type('\x03STATUS\r\x03');
    expect(ge.ops()).toEqual([0o32]);
  });
});

test.each([
  [['HELLO']],
  [['X'.repeat(100_000)]],
  [['C CARD']],
  [['END']],
  [['BACK']],
  [['KEEP']],
  [['OUTPUT OLD']],
  [['ABORT']],
  [['ABORT 1234567']],
  [['STATUS 00001']],
  [['DECK a', 'OUTPUT']],
  [['DECK a', 'DECK b']],
])('wrong command %# gets one ERROR and sends nothing', (lines) => {
  const { ge, send, said } = station();
  send('', ...lines);
  expect([said(), ge.ops()]).toEqual([[expect.stringMatching(/^ERROR \w/)], []]);
});
