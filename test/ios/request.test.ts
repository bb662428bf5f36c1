// INOS and its checks, QUEUE, and STRET's statuses, courtesy calls and waits.

import { halves, twoCharacterWord } from '@gecos/ge600';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { job, machine, outcomes } from '../support/machine.ts';
import * as G from '../support/slave.ts';

const { runProgram, slaveTools, IOTD, IOTP, IONTP, TDCW, GEINOS, GEROAD, GERELC, WPR, WTB, RTB, READY } = G;
const PRINT = ['$ PRINT PR'];
const TAPE = ['$ TAPE MT,X1R'];
const MEMORY_WORDS = 16 * 1024;

test('a request gives both status words, with the address relative to the program', () => {
  const { result, lines } = runProgram(PRINT, function* (io) {
    const dcw = io.dcw('HELLO, WORLD');
    return [yield* io.do('PR', WPR, dcw), io.status2, halves(Math.floor(dcw / 2 ** 18) + 2, 0)];
  });
  expect(result.slice(0, 2)).toEqual([READY, result[2]]);
  expect(lines('PR2')).toEqual(['HELLO, WORLD']);
});

test('LINK zeroes status word 1, and control goes on after three words or five', () => {
  const { result } = runProgram([...PRINT, '$ FILE DS,X1R'], function* (io) {
    const [code, list, status] = [io.words(twoCharacterWord('PR')), io.words(io.dcw('A')), io.words(0o777, 0)];
    const three = yield* io.mme(GEINOS, io.words(WPR, halves(code, list), halves(status, 0)));
    const whileLinked = io.memory.get(status);
    const disc = halves(io.words(twoCharacterWord('DS')), list);
    return [three, whileLinked, yield* io.mme(GEINOS, io.words(G.SDIA, disc, G.WDIC, disc, 0))];
  });
  expect(result).toEqual([3, 0, 5]);
});

test('a record is gathered and scattered through every kind of DCW, and a list may start with a TDCW', () => {
  const { result } = runProgram(TAPE, function* (io) {
    const [data, room] = [io.words(1, 2, 3, 4), io.words(9, 9, 9, 9, 9, 9)];
    yield* io.do('MT', WTB, TDCW(io.words(IOTP(data + 2, 2), IONTP(1), TDCW(io.words(IOTD(data, 2))))));
    yield* io.do('MT', G.REW);
    yield* io.do('MT', RTB, IONTP(1), IOTP(room + 4, 2), IOTD(room, 4));
    return [io.read(room, 6), io.status2 - halves(room + 2, 0)];
  });
  expect(result).toEqual([[1, 2, 9, 9, 4, 0], 0o040002]);
});

const FAR = MEMORY_WORDS;
const BAD_SEQUENCES = [
  ['K3', 'a file code pointer past the memory', (s) => [WPR, halves(FAR, s.list), 0]],
  ['K3', 'a file code pointer into the service area', (s) => [WPR, halves(-1, s.list), 0]],
  ['I3', 'an undefined file code', (s, io) => [WPR, halves(io.words(twoCharacterWord('ZZ')), s.list), 0]],
  ['I3', 'a SYSOUT file', (s, io) => [WPR, halves(io.words(twoCharacterWord('SY')), s.list), 0]],
  ['K2', 'a status pointer with room for one word', (s) => [WPR, halves(s.code, s.list), halves(FAR - 1, 0)]],
  ['K5', 'a courtesy call past the memory', (s) => [WPR, halves(s.code, s.list), halves(0, FAR)]],
  ['K4', 'a DCW pointer past the memory', (s) => [WPR, halves(s.code, FAR), 0]],
  ['K4', 'a first TDCW that leaves the memory', (s, io) => [WPR, halves(s.code, io.words(TDCW(FAR))), 0]],
  ['K4', 'data past the memory', (s, io) => [WPR, halves(s.code, io.words(IOTD(FAR - 1, 2))), 0]],
  ['K4', 'a list that loops', (s, io) => [WPR, halves(s.code, io.words(IONTP(1), TDCW(s.list + 1))), 0]],
  ['K7', 'two TDCWs first', (s, io) => [WPR, halves(s.code, io.words(TDCW(io.words(TDCW(s.list))))), 0]],
  ['K7', 'two TDCWs later', (s, io) => [WPR, halves(s.code, io.words(IONTP(1), TDCW(io.words(TDCW(s.list))))), 0]],
  ['K8', "another device's command", (s) => [RTB, halves(s.code, s.list), 0]],
];

test.each(BAD_SEQUENCES)('%s: %s aborts its own program, and nothing else', (code, _name, sequence) => {
  const library = {
    *BAD(slave) {
      const io = slaveTools(slave);
      const parts = { code: io.words(twoCharacterWord('PR')), list: io.words(io.dcw('NEVER')) };
      yield* io.mme(GEINOS, io.words(...sequence(parts, io)));
      yield* io.mme(GEROAD);
    },
  };
  const rig = machine({ library });
  const copy = (snumb) => job(snumb, '$ CONVER', '$ PRINT OT', '$ DATA IN', `JOB ${snumb}`);
  const reports = rig.run(copy('1'), job('2', '$ PROGRAM BAD', PRINT, '$ SYSOUT SY'), copy('3'));
  expect(outcomes(reports)).toEqual(['normal', code, 'normal']);
  expect(reports[1].message).toMatch(new RegExp(`^test.job:10: abort ${code}: `));
  expect(rig.lines('PR2')).toEqual(['JOB 1', 'JOB 3']);
});

test('a select sequence that runs off the end of the memory is an address fault', () => {
  expect(runProgram(PRINT, (io) => io.mme(GEINOS, MEMORY_WORDS - 2)).outcome).toBe('F0');
});

test('a program with more requests than I/O entries waits, and they are served in order', () => {
  const { lines, result } = runProgram(PRINT, function* (io, { executive }) {
    let most = 0;
    for (const line of G.numbers(50)) {
      yield* io.start('PR', [[WPR, io.dcw(`LINE ${line}`)]]);
      most = Math.max(most, executive.jobs.active[0].process.program.outstanding);
    }
    return most;
  });
  expect(result).toBe(16);
  expect(lines('PR2')).toEqual(G.numbers(50).map((line) => `LINE ${line}`));
});

test('relinquish ends with the first request to end, and roadblock with the last', () => {
  const { result } = runProgram(PRINT, function* (io) {
    const statuses = [];
    for (const text of ['A', 'B', 'C']) statuses.push(yield* io.start('PR', [[WPR, io.dcw(text)]]));
    const ended = () => statuses.filter((at) => io.memory.get(at) !== 0).length;
    const seen = [ended()];
    for (const mme of [GERELC, GEROAD, GERELC, GEROAD]) {
      yield* io.mme(mme);
      seen.push(ended());
    }
    return seen;
  });
  expect(result).toEqual([0, 1, 3, 3, 3]);
});

test('a relinquish after a request has ended does not wait for another', () => {
  const { result } = runProgram([...PRINT, '$ FILE DS,X1R'], function* (io) {
    const slow = yield* io.start('PR', [[WPR, io.dcw('A')]]);
    yield* io.start('DS', [[G.REW]]);
    yield* io.mme(GERELC);
    return io.memory.get(slow);
  });
  expect(result).toBe(0);
});

test('courtesy calls run in order after their status is stored, break into a roadblock, and may do I/O', () => {
  const { result, lines } = runProgram(PRINT, function* (io) {
    const seen = [];
    for (const name of ['A', 'B']) {
      const call = io.slave.courtesyCall(function* () {
        seen.push([name, io.memory.get(status)]);
        io.slave.q = 0;
        yield* io.start('PR', [[WPR, io.dcw(`AFTER ${name}`)]]);
      });
      const status = yield* io.start('PR', [[WPR, io.dcw(name)]], { call });
    }
    io.slave.q = 0o1234;
    yield* io.mme(GEROAD);
    return [...seen, io.slave.q];
  });
  expect(result).toEqual([['A', READY], ['B', READY], 0o1234]);
  expect(lines('PR2')).toEqual(['A', 'B', 'AFTER A', 'AFTER B']);
});

test('a courtesy call waits for an entry if one can become free, and is aborted if none can', () => {
  const flood = (hasCalls) =>
    runProgram(PRINT, function* (io) {
      const quiet = hasCalls ? io.slave.courtesyCall(function* () {}) : 0;
      const call = io.slave.courtesyCall(function* () {
        for (let n = 0; n < 20; n++) yield* io.start('PR', [[WPR, io.dcw('X')]], { call: quiet });
      });
      yield* io.perform('PR', [[WPR, io.dcw('X')]], { call });
    });
  expect(flood(false).lines('PR2')).toHaveLength(21);
  expect(flood(true).outcome).toBe('K9');
});

test.each([
  ['I1', 'an MME that does not exist', (io) => io.mme(99)],
  ['I6', 'GEENDC at the main level', (io) => io.mme(G.GEENDC)],
  [
    'I2',
    'GEROAD in a courtesy call',
    (io) => io.perform('PR', [[G.REQS]], { call: io.slave.courtesyCall(() => io.mme(GEROAD)) }),
  ],
  ['U1', "a program's own GEBORT", (io) => Object.assign(io.slave, { q: 0o6401 }).mme(G.GEBORT)],
])('%s: %s', (code, _name, program) => {
  expect(runProgram(PRINT, program).outcome).toBe(code);
});

test('a program that never ends runs out of time', () => {
  const { outcome } = runProgram(['$ LIMITS 1'], function* (io) {
    for (;;) yield* io.mme(GERELC);
  });
  expect(outcome).toBe('I8');
});

test('requests that are outstanding at a normal end are done, and at an abort those not yet started are dropped', () => {
  const ending = (mme) =>
    runProgram(PRINT, function* (io) {
      const call = io.slave.courtesyCall(() => io.start('PR', [[WPR, io.dcw('CALL')]]));
      for (const text of ['A', 'B', 'C']) yield* io.start('PR', [[WPR, io.dcw(text)]], { call });
      yield* io.mme(mme);
    });
  expect(ending(G.GEFINI).lines('PR2')).toEqual(['A', 'B', 'C']);
  const aborted = ending(G.GEBORT);
  expect(aborted.lines('PR2')).toEqual(['A']);
  expect(aborted.returns('ABTIO')).toEqual(['courtesy-call', 'linked']);
});

test('no select sequence of random words touches anything outside its program, or hangs', () => {
  const transfer = fc.constantFrom(G.RDIC, G.WDIC, G.multi(G.RDIC, 2), G.multi(G.WDIC, 1));
  const pair = (file, first, second = fc.constant(0)) => fc.record({ file: fc.constant(file), first, second });
  const command = fc.oneof(
    pair('PR', fc.constantFrom(WPR, G.WPRE, G.multi(WPR, 3))),
    pair('MT', fc.constantFrom(WTB, RTB, G.REW, G.WEF)),
    pair('CR', fc.constantFrom(G.RCD, G.multi(G.RCB, 2))),
    pair('DS', fc.constant(G.SDIA), transfer),
    pair('RN', fc.constant(G.SDIA), transfer),
    pair('T*', fc.constant(G.WTYP + 2), fc.constant(G.RTYP)),
    pair('PR', fc.integer({ min: 0, max: 2 ** 36 - 1 })),
  );
  const list = fc.integer({ min: 1000, max: 1007 });
  const dcw = fc
    .tuple(
      fc.oneof(list, list, fc.nat(MEMORY_WORDS + 200), fc.nat(2 ** 18 - 1)),
      fc.constantFrom(0, 0, 1, 2, 2, 3),
      fc.constantFrom(1, 1, 30, 320),
    )
    .map(([address, type, tally]) => halves(address, type * 4096 + tally));
  const requests = fc.array(fc.tuple(command, list, list), { minLength: 1, maxLength: 4 });
  const programs = fc.sample(fc.tuple(fc.array(dcw, { minLength: 8, maxLength: 8 }), requests), {
    seed: 1,
    numRuns: 150,
  });

  let next = 0;
  const library = {
    *RANDOM(slave) {
      const io = slaveTools(slave);
      const [dcws, requests] = programs[next++];
      io.memory.setAll(1000, dcws);
      for (const [{ file, first, second }, ...lists] of requests) {
        const code = io.words(twoCharacterWord(file));
        const isDual = first === G.SDIA || first === G.WTYP + 2;
        yield* io.mme(
          GEINOS,
          io.words(first, halves(code, lists[0]), ...(isDual ? [second, halves(0, lists[1])] : []), 0, 0, 0),
        );
      }
    },
  };
  const rig = machine({ library, files: { cards: 'A CARD\n'.repeat(9) }, mounts: ['CR2=cards'] });
  const strays = [];
  rig.bus.subscribe({ subject: 'ioc.connect' }, ({ unit, readAhead }) => {
    const owner = rig.unit(unit).sct.holder?.program;
    if (owner?.name === 'R')
      strays.push(...readAhead.spans.filter((it) => it.address < owner.lal || it.address + it.length > owner.upper));
  });
  const cards = ['$ PROGRAM RANDOM', PRINT, TAPE, '$ FILE DS,X2R', '$ FILE RN,X3R,1R', '$ READ CR'].flat();
  const seen = new Set(programs.flatMap(() => outcomes(rig.run(job('R', cards)))));
  expect(strays).toEqual([]);
  expect([...seen]).toEqual(expect.arrayContaining(['normal', 'K4', 'K7', 'K8']));
});

test('a roadblock also waits for the I/O that a courtesy call starts', () => {
  const { result } = runProgram(PRINT, function* (io) {
    const later = [];
    const call = io.slave.courtesyCall(function* () {
      later.push(yield* io.start('PR', [[WPR, io.dcw('B')]]));
    });
    yield* io.perform('PR', [[WPR, io.dcw('A')]], { call });
    return io.memory.get(later[0]);
  });
  expect(result).toBe(READY);
});

test('a program that throws costs only its own job', () => {
  const { report } = runProgram([], (io) => io.slave.reserve(MEMORY_WORDS));
  expect(report.message).toMatch(/abort PG: .*no room for 16384 more words/);
});
