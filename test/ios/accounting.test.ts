// ACTFL, FMTAR and .MACTS.

import { expect, test } from 'vitest';
import { job, machine, outcomes, siteWith } from '../support/machine.ts';
import { accountingReels, wordText } from '../support/reels.ts';
import * as G from '../support/slave.ts';

const { numbers } = G;
const print = (snumb) => job(snumb, '$ CONVER', '$ PRINT OT', '$ DATA IN', 'A', 'B');
const manyJobs = (count) =>
  numbers(count)
    .map((n) => print(`${n}`))
    .join('');
const SHORT_REELS = { site: { accounting: { reelFeet: 1 } } };
const MANUAL = { attended: true, manual: true };

/** The jobs have their records from GEIN, from their ends and from GEOT, each once and in order. */
function expectWhole(rig, jobs) {
  const reels = accountingReels(rig.out);
  const records = reels.flatMap((reel) => reel.records);
  for (const source of [5, 1, 2]) {
    expect(records.filter((it) => it.source === source).map((it) => it.name)).toEqual(numbers(jobs).map(String));
  }
  for (const { blocks } of reels) {
    expect(blocks.map((block) => block[0])).toEqual(blocks.map((block, at) => (at + 1) * 2 ** 18 + block.length - 1));
    expect(Math.max(...blocks.map((block) => block.length))).toBeLessThanOrEqual(320);
  }
  return { reels, records };
}

test('a clean stop leaves the records in GEFRC blocks, with a mark after them', () => {
  const rig = machine();
  rig.run(manyJobs(30));
  expect(rig.stop()).toBeUndefined();
  const { reels, records } = expectWhole(rig, 30);
  expect([reels.length, reels[0].items.at(-1), reels[0].blocks.length > 3]).toEqual([1, 'mark', true]);
  // The code word has the size of the rest, and the source.
  for (const { words, source } of records) expect(words[0]).toBe((words.length - 1) * 2 ** 18 + source);
  const times = records.map((it) => it.words[1]);
  expect(times).toEqual(times.toSorted((a, b) => a - b));
  expect(records[0].words.slice(3)).toEqual([6, 2]);
});

test('FMTAR records an error with its unit, program, interrupt, channel, command and status', () => {
  const rig = machine({ faults: [{ target: 'PR2', kind: 'power-off' }] });
  rig.run(print('77'));
  rig.stop();
  const errors = accountingReels(rig.out)[0].records.filter((it) => it.source === 3);
  expect(errors.map(({ words }) => [...words.slice(2, 5).map(wordText), ...words.slice(5, 9)])).toEqual([
    ['PR2', 'PRT', '77', 2, 4 * 9, 0o100000060002, 0o620000000002],
  ]);
});

test('a job with more files than its record holds has overflow records, and none is longer than 318 words', () => {
  const rig = machine();
  const activity = ['$ CONVER', '$ SYSOUT OT', '$ SYSOUT AA', '$ SYSOUT BB', '$ DATA IN'];
  rig.run(
    job(
      '1',
      numbers(40).flatMap(() => activity),
    ),
  );
  rig.stop();
  const records = accountingReels(rig.out)[0].records.filter((it) => it.source === 1 || it.source === 8);
  expect(records.map((it) => it.source)).toEqual([1, 8, 8]);
  expect(Math.max(...records.map((it) => it.words.length))).toBeLessThanOrEqual(318);
  // Five words a file, after 19 words in the first record and 3 in the others.
  expect(records.reduce((sum, it) => sum + it.words.length, 0)).toBe(19 + 3 + 3 + 5 * 160);
});

test("an abort dumps the program's memory as snaps, for which the program's end waits", () => {
  const rig = G.runProgram([], function* (io) {
    io.memory.setAll(4096, numbers(2048));
    yield* io.mme(G.GEBORT);
  });
  rig.stop();
  const snaps = accountingReels(rig.out)[0].records.filter((it) => it.source === 6);
  expect([snaps[0].words[4], snaps.flatMap((it) => it.words.slice(5))]).toEqual([4096, numbers(2048)]);
  expect(rig.returns('ACTFL')).toContain('wait');
});

test("short reels, a write error and an operator's switch: every record is on exactly one reel, in order", () => {
  const rig = machine({ site: siteWith(SHORT_REELS), faults: stubborn('MT6', 2), attended: true });
  const deck = rig.submit(manyJobs(150));
  rig.until(() => deck.jobs()[70]?.state === 'ended');
  rig.type('SWITCH', null);
  deck.wait();
  expect(rig.stop()).toBeUndefined();

  const { reels } = expectWhole(rig, 150);
  expect([rig.returns('ACTS2').length, rig.returns('ACTS3').length]).toEqual([1, 1]);
  expect(reels.length).toBeGreaterThan(4);
  for (const { items, blocks } of reels) expect(items).toEqual([...blocks, 'mark']);
  expect(rig.console()).toContain(`ACCT1 CANNOT BE WRITTEN; IT HAS ${reels[0].blocks.length} GOOD RECORDS`);
});

/** Bad parity on a write and on each of its ten retries, and on none of the backspaces and erases between them. */
function stubborn(target, after) {
  return numbers(11, 0).map((retry) => ({
    target,
    kind: 'parity',
    after: after + (retry < 2 ? 2 * retry : 3 * retry - 1),
  }));
}

test('ACTS1 takes a ready handler, or else one in standby, or else waits for its own', () => {
  const rig = machine({ attended: true });
  rig.type('MOUNT MT4 ACCT', /MT4 HAS ACCT2/);
  expect(rig.type('SWITCH', /\*RDY/)).toEqual(['*DMT MT6 ACCT1', '*RDY MT4 ACCT2 IS THE ACCOUNTING REEL']);
  expect(rig.type('SWITCH', /\*RDY/)).toEqual([
    '*DMT MT4 ACCT2',
    '*MNT MT1 ACCT',
    '*RDY MT1 ACCT3 IS THE ACCOUNTING REEL',
  ]);
  expect(rig.returns('ACTS1')).toEqual(['ready', 'standby']);
  rig.expectIdle();

  const alone = machine({ attended: true, site: siteWith({ 'magnetic-tape': { units: [{ name: 'MT1' }] } }) });
  alone.run(manyJobs(10));
  expect(alone.type('SWITCH', /\*RDY/).slice(-2)).toEqual(['*MNT MT1 ACCT', '*RDY MT1 ACCT2 IS THE ACCOUNTING REEL']);
  expect(alone.returns('ACTS1')).toEqual(['wait']);
  expect(expectWhole(alone, 10).reels).toHaveLength(1);
});

test('ACTS3 waits for the tape writing flag', () => {
  const rig = machine(MANUAL);
  rig.run(print('1'));
  rig.type('SWITCH', /\*MNT MT1 ACCT/);
  rig.type('SWITCH', null);
  rig.type('MOUNT MT1', /\*MNT MT\d ACCT/);
  expect(rig.returns('ACTS3')).toEqual(['at-once', 'wait']);
});

test("while the reel is awaited, programs wait and IOTRM's records overflow, and none is dropped", () => {
  const lines = 200;
  const library = {
    *NOISY(slave) {
      const io = G.slaveTools(slave);
      const dcw = io.dcw('X');
      for (const _ of numbers(lines)) yield* io.perform('PR', [[G.WPR, dcw]], { preset: G.minus(1) });
    },
  };
  const rig = machine({ ...MANUAL, library, faults: [{ target: 'PR2', kind: 'parity', times: lines }] });
  rig.type('SWITCH', /\*MNT MT1 ACCT/);
  const deck = rig.submit(job('1', '$ PROGRAM NOISY', '$ PRINT PR'));
  rig.clock.advance(3_600_000);
  expect([deck.jobs()[0].state, rig.returns('ACTFL')]).toEqual(['running', ['accepted', 'overflow', 'wait']]);
  rig.type('MOUNT MT1');
  expect(outcomes(deck.wait())).toEqual(['normal']);
  rig.stop();
  expect(expectWhole(rig, 1).records.map((it) => it.source)).toEqual([5, ...Array(lines).fill(3), 1, 2]);
});

test('errors of the accounting reel itself are recorded on it, and its handler can be exchanged', () => {
  const faults = [
    { target: 'MT6', kind: 'inoperative', after: 3 },
    { target: 'magnetic-tape', kind: 'parity', rate: 0.3 },
  ];
  const rig = machine({ faults });
  rig.run(manyJobs(60));
  expect(rig.stop()).toBeUndefined();
  const { reels, records } = expectWhole(rig, 60);
  expect(reels).toHaveLength(1);
  expect(new Set(records.filter((it) => it.source === 3).map((it) => it.name))).toEqual(new Set(['MT6', 'MT1']));
});

test('with no handler left, jobs still run, and the stop says how many records were not written', () => {
  const rig = machine({ faults: [{ target: 'magnetic-tape', kind: 'inoperative', rate: 1 }] });
  expect(outcomes(rig.run(manyJobs(40)))).toEqual(Array(40).fill('normal'));
  expect(rig.stop()).toMatch(/^1[2-9]\d accounting records could not be written/);
});

test('a site can do without accounts, and then jobs may have every handler', () => {
  const rig = machine({ site: siteWith({ site: { accounting: { enabled: false } } }) });
  const tapes = numbers(5).map((n) => `$ TAPE T${n}`);
  expect(outcomes(rig.run(job('1', '$ CONVER', '$ TAPE OT', tapes, '$ DATA IN')))).toEqual(['normal']);
  rig.stop();
  expect(accountingReels(rig.out)).toEqual([]);
});

test('ACTS2 keeps the last good block when GEPR had already backed over the bad one', () => {
  // Two bad writes, each backspaced, and then an erase that is refused eleven times.
  const faults = [2, 4, 6].map((after) => ({ target: 'MT6', kind: 'parity', after, times: after === 6 ? 11 : 1 }));
  const rig = machine({ faults });
  rig.run(manyJobs(30));
  expect([rig.stop(), rig.returns('ACTS2')]).toEqual([undefined, ['error']]);
  expectWhole(rig, 30);
});

test('a block that was written but never answered is on one reel only', () => {
  const isSwallowed = ({ kind, unit, number }) => kind === 'answer' && unit === 'MT6' && number === 2;
  const onBus = (bus) => ({
    subscribe: (topic, receive) => bus.subscribe(topic, receive),
    publish: (topic, message) => isSwallowed(message) || bus.publish(topic, message),
  });
  const rig = machine({ onBus });
  rig.run(manyJobs(30));
  expect(rig.stop()).toBeUndefined();
  expect(expectWhole(rig, 30).reels).toHaveLength(2);
});

test.each([
  ['every write makes an error record', { kind: 'lost-interrupt', rate: 1 }],
  ['a burst of errors had suspended it', { kind: 'parity', times: 140 }],
])('a stop closes the file whole although %s', (_name, fault) => {
  const rig = machine({ faults: [{ target: 'magnetic-tape', ...fault }] });
  rig.run(manyJobs(40));
  rig.clock.advance(3_600_000);
  expect(rig.stop()).toBeUndefined();
  const ends = accountingReels(rig.out)
    .flatMap((reel) => reel.records)
    .filter((it) => it.source === 1);
  expect(ends.map((it) => it.name)).toEqual(numbers(40).map(String));
});

test('a switch does not take the handler that a job has named', () => {
  const rig = machine({ attended: true });
  const slow = ['$ CONVER', '$ PRINT OT', '$ DATA IN', ...Array(900).fill('A')];
  const deck = rig.submit(job('1', slow, '$ CONVER', '$ TAPE OT,MT1', '$ DATA IN', 'A'));
  rig.until(() => deck.jobs()[0]?.state === 'running');
  expect(rig.type('SWITCH', /\*RDY/).at(-1)).toMatch(/^\*RDY MT2 /);
  expect(outcomes(deck.wait())).toEqual(['normal']);
});
