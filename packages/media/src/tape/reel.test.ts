import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { crc32, gzipSync } from 'node:zlib';
import { Words } from '@gecos/ge600';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { cases } from '../../../../test/support/damage.ts';
import { temporaryFolder } from '../../../../test/support/folders.ts';
import { listReel, MediaError, Reel } from '../index.ts';
import { diskFolder } from '../node/disk-folder.ts';

const le16 = (n) => [n & 0xff, (n >>> 8) & 0xff];
const le32 = (n) => [...le16(n), ...le16(n >>> 16)];
const pad = (data) => (data.length % 2 ? [0] : []);
const record = (data, kind = 0) => {
  const control = le32(kind * 2 ** 28 + data.length);
  return [...control, ...data, ...pad(data), ...control];
};
const MARK = le32(0);
const GAP = le32(0xfffffffe);
const HALF_GAP = [0xff, 0xff];
const END = le32(0xffffffff);
const run = (length, from = 1) => Array.from({ length }, (_, i) => (from + 7 * i) & 0xff);

function file(bytes, dir = temporaryFolder()) {
  writeFileSync(join(dir, 'a.tap'), Buffer.from(bytes));
  return diskFolder(dir).place('a.tap');
}

const outline = (entry) => (entry.type === 'mark' ? 'mark' : entry.error ? -entry.bytes : entry.bytes);
const listed = (bytes, options) => [...listReel(file(bytes), options)];

/** What is met going forward to the end, and then back to the load point, put in the same order. */
function bothWays(place) {
  const reel = new Reel(place);
  const ways = { forward: [], backward: [] };
  let position = 0;
  for (const [way, met] of Object.entries(ways)) {
    for (let found = reel[way](position); found.type !== 'end'; found = reel[way](position)) {
      if (found.type === 'damage' && way === 'forward') break;
      expect(found.cause).toBeUndefined();
      met.push(outline(found));
      position = found.next;
    }
  }
  reel.close();
  return [ways.forward, ways.backward.reverse()];
}

describe('a SIMH image', () => {
  test('is listed past two marks to its physical end, with or without an end word', () => {
    const tape = [...record(run(9)), ...MARK, ...MARK, ...record(run(4), 8)];
    expect(listed(tape).map(outline)).toEqual([9, 'mark', 'mark', -4]);
    expect(listed([...tape, ...END, ...record(run(2))]).map(outline)).toEqual([9, 'mark', 'mark', -4]);
  });

  test('has its gaps, half gaps and private classes skipped in both directions', () => {
    const tape = [
      [GAP, record(run(3)), HALF_GAP, GAP, GAP, HALF_GAP, GAP, MARK, HALF_GAP, GAP],
      [1, 2, 3, 4, 5, 6, 9, 10, 11, 12, 13, 14].map((kind) => record(run(kind), kind)),
      [le32(0x70001234), record(run(5), 8), HALF_GAP, GAP, record(run(6)), GAP],
    ].flat(2);
    const expected = [3, 'mark', -5, 6];
    expect(bothWays(file(tape))).toEqual([expected, expected]);
  });

  test('is written with a pad byte after an odd record, and bit 31 on a bad one', () => {
    const place = file([]);
    const reel = new Reel(place);
    const one = { data: Words.of([0x123456789]), error: false };
    reel.write(0, reel.encode([one, 'mark', { data: Words.of([0x123456789, 0xabcdef012]), error: true }]));
    reel.close();
    expect(readFileSync(place.label).toString('hex')).toBe(
      ['05000000', '123456789000', '05000000', '00000000', '09000080', '123456789abcdef01200', '09000080'].join(''),
    );
  });

  test('loses its end word and its old tail to a write', () => {
    const place = file([...record(run(2)), ...record(run(50)), ...END]);
    const reel = new Reel(place);
    reel.write(reel.forward(0).next, reel.encode(['mark']));
    reel.close();
    expect([...readFileSync(place.label)]).toEqual([...record(run(2)), ...MARK]);
  });

  test('gives the checksum up to any position, before and after it is written in mid-tape', () => {
    const first = record(run(70_000));
    const place = file([...first, ...record(run(70_000, 2))]);
    const reel = new Reel(place);
    const expectChecksums = () => {
      const bytes = readFileSync(place.label);
      for (const end of [bytes.length, 0, 1, 32_768, 98_304, 98_305]) {
        expect(reel.checksum(end)).toBe(crc32(bytes.subarray(0, end)));
      }
    };
    expectChecksums();
    reel.write(first.length, Buffer.from(record(run(70_000, 3))));
    expectChecksums();
    reel.close();
  });

  test('is not made before the first write', () => {
    const place = diskFolder(temporaryFolder()).place('none.tap');
    const reel = new Reel(place);
    expect([reel.forward(0).type, reel.backward(0).type]).toEqual(['end', 'end']);
    reel.endAt(0);
    expect(existsSync(place.label)).toBe(false);
    expect(() => [...listReel(place)]).toThrow(/none\.tap: no such file/);
  });

  test('may hold records longer than the page that is kept in memory', () => {
    const lengths = [32_757, 3, 100_001, 32_768, 9];
    const tape = lengths.flatMap((length) => record(run(length)));
    expect(bothWays(file(tape))).toEqual([lengths, lengths]);
    const frames = listed(tape, { sevenTrack: true }).map(({ data, bytes }) => data.character(bytes - 1));
    expect(frames).toEqual(lengths.map((length) => run(length).at(-1) & 0o77));
  });

  test.each([
    ['lengths that disagree', [...le32(2), 1, 2, ...le32(3)], /starts with 00000002 but ends with 00000003/],
    ['a record cut short', record(run(20)).slice(0, 15), /ends inside a record of 20 bytes/],
    ['a control word cut short', [5, 0], /ends inside a control word/],
    ['a reserved control word', le32(0xf0000001), /F0000001 is not a SIMH control word/],
    ['a length of more than 24 bits', le32(0x01000000), /01000000 is not a SIMH control word/],
  ])('with %s gives the records before, then the file, the offset and the cause', (_, tail, cause) => {
    const seen = [];
    const list = () => {
      for (const entry of listReel(file([...record(run(4)), ...MARK, ...tail]))) seen.push(outline(entry));
    };
    expect(list).toThrow(/a\.tap: damaged at byte 16: /);
    expect(seen).toEqual([4, 'mark']);
    expect(list).toThrow(cause);
  });
});

describe('packing', () => {
  test.each([
    [1, 1, 2],
    [2, 1, 3],
    [3, 1, 4],
    [4, 1, 0],
    [5, 1, 0],
    [6, 2, 2],
    [7, 2, 4],
    [8, 2, 5],
    [9, 2, 0],
    [80, 18, 5],
  ])('a nine-track record of %i bytes is %i words, with %i characters in the last', (bytes, words, characters) => {
    const reel = new Reel(file(record(run(bytes))));
    const read = reel.read(reel.forward(0));
    reel.close();
    expect([read.data.length, read.characters]).toEqual([words, characters]);
  });

  test('a seven-track frame is the low six bits, and a last word is filled with zeros', () => {
    const [{ data }] = listed(record([0x41, 2, 0x43, 4, 5, 0x7f, 0x11]), { sevenTrack: true });
    expect(data.toArray()).toEqual([0o010203040577, 0o210000000000]);
  });

  test('a seven-track word is written as six frames', () => {
    const place = file([]);
    const reel = new Reel(place, { sevenTrack: true });
    reel.write(0, reel.encode([{ data: Words.of([0o010203040577]), error: false }]));
    reel.close();
    expect([...readFileSync(place.label)]).toEqual(record([1, 2, 3, 4, 5, 0o77]));
  });
});

describe('the format is told by content', () => {
  const ones = (code) => code.toString(2).replaceAll('0', '').length;
  const odd = (code) => code | (ones(code) % 2 ? 0 : 0x40);
  const even = (code) => odd(code) ^ 0x40;
  const p7b = (codes, parity) => codes.map((code, i) => parity(code & 0o77) | (i === 0 ? 0x80 : 0));

  test('P7B is seven-track, in either parity, and a record of 0x0F frames is a mark', () => {
    const fifteens = [0o17, 0o17, 0o17];
    const tape = [p7b([1, 2, 3, 4, 5, 6, 7], odd), 0x8f, p7b(run(80), even), 0x8f, 0x0f, p7b(fifteens, odd)].flat();
    const expected = [7, 'mark', 80, 'mark', 3];
    expect(bothWays(file(tape))).toEqual([expected, expected]);
    expect(listed(tape)[0].data.toArray()).toEqual([0o010203040506, 0o070000000000]);
  });

  test('P7B without parity bits is read, though it starts like a SIMH length', () => {
    expect(listed([0x80, 0, 0, 0, 0, 1, 0x8f]).map(outline)).toEqual([6, 'mark']);
  });

  test("P7B of all ones is read, though every four bytes look like one of SIMH's private marks", () => {
    const allOnes = p7b(Array(13).fill(0o77), odd);
    expect(listed([0x8f, ...allOnes, 0x8f, ...allOnes]).map(outline)).toEqual(['mark', 13, 'mark', 13]);
  });

  test('P7B cannot be written', () => {
    const reel = new Reel(file(p7b(run(12), odd)));
    expect(() => reel.write(0, reel.encode(['mark']))).toThrow(/P7B image cannot be written/);
    reel.close();
  });

  test('a SIMH length with 0x80 in its first byte is not P7B, even if the record is cut short', () => {
    const block = record(new Array(1440).fill(0));
    expect(listed(block).map(outline)).toEqual([1440]);
    expect(() => listed(block.slice(0, 701))).toThrow(/damaged at byte 0/);
  });

  const e11 = (data) => [...le32(data.length), ...data, ...le32(data.length)];
  const tpc = (data) => [...le16(data.length), ...data, ...pad(data)];
  const aws = (data, previous) => [...le16(data.length), ...le16(previous), data.length ? 0xa0 : 0x40, 0, ...data];

  const het = (data, previous, method) => aws(data, previous).with(4, 0xa0 | method);

  test.each([
    ['a HET', [het(run(20), 0, 1), aws([], 20)]],
    ['a HET', [aws([], 0), aws(run(80), 0), het(run(20), 80, 2)]],
    ['an E11', [e11(run(80)), e11(run(81)), MARK]],
    ['a TPC', [tpc(run(80)), tpc(run(81)), tpc([]), tpc([])]],
    ['a TPC', [tpc(run(0x90).map((code) => code & 0o77)), tpc([])]],
    ['a TPC', [tpc(run(80))]],
    ['an AWS', [aws(run(80), 0), aws(run(81), 80), aws([], 81), aws([], 0)]],
    ['an AWS', [aws([], 0), aws(run(80), 0)]],
  ])('%s image is refused by name', (name, tape) => {
    expect(() => listed(tape.flat())).toThrow(`a.tap: this is ${name} image; convert it to SIMH format`);
  });

  test('an E11 image whose first odd record comes late is named at that record', () => {
    const tape = [...new Array(100).fill(e11(run(2))).flat(), ...e11(run(3)), ...MARK];
    expect(() => listed(tape)).toThrow(/damaged at byte 1000: .*E11/);
  });

  test('a compressed image is refused as such', () => {
    expect(() => listed(gzipSync(Buffer.from(record(run(80)))))).toThrow(/compressed/);
  });
});

test('any bytes give records or a named error, and the way back meets what the way forward met', () => {
  const dir = temporaryFolder();
  const data = fc.uint8Array({ minLength: 1, maxLength: 12 }).map((bytes) => [...bytes]);
  const piece = fc.oneof(
    data,
    fc.tuple(data, fc.integer({ min: 0, max: 15 })).map(([bytes, kind]) => record(bytes, kind)),
    data.map((bytes) => record(bytes)),
    fc.constantFrom(MARK, GAP, END, [...HALF_GAP, ...GAP], [0x8f]),
  );
  const property = fc.property(fc.array(piece, { maxLength: 8 }), (pieces) => {
    const place = file(pieces.flat(), dir);
    try {
      const [forward, backward] = bothWays(place);
      expect(backward).toEqual(forward);
      expect([...listReel(place)].map(outline)).toEqual(forward);
    } catch (error) {
      if (!(error instanceof MediaError)) throw error;
      expect(error.message).toMatch(/a\.tap: (damaged at byte \d+: |this is an? \w+ image)/);
    }
  });
  fc.assert(property, cases(1000));
});
