// Several jobs at once: core, units, reels and links.

import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { job, machine, outcomes, siteWith } from '../support/machine.ts';
import { sampleCards, sampleJob } from '../support/sample-job.ts';
import { numbers } from '../support/slave.ts';

const toTape = (fields, ...cards) => ['$ CONVER', `$ TAPE OT,${fields}`, '$ DATA IN', ...cards.flat()];
const fromTape = (fields) => ['$ CONVER', `$ TAPE IN,${fields}`, '$ PRINT OT'];
const reels = (rig) =>
  readdirSync(join(rig.out, 'reels')).filter((name) => /^[^.]/.test(name) && !name.startsWith('ACCT'));

test('three jobs at once take clearly less machine time than one after another', () => {
  const decks = ['1', '2', '3'].map((snumb) => sampleJob(sampleCards(500), { snumb, reel: snumb }));
  const seconds = (...jobs) =>
    machine()
      .run(...jobs)
      .at(-1).endSeconds;
  const alone = decks.reduce((sum, deck) => sum + seconds(deck), 0);
  // Each reads for 34 seconds and prints for 25. Only the last job's printing need come after all the reading.
  expect(seconds(...decks)).toBeLessThan(0.75 * alone);
});

test('several programs are in core at once, with their I/O interleaved', () => {
  const rig = machine();
  rig.run(job('8', toTape('X1D,,A', sampleCards(3000))));
  const copy = (snumb, from, to) => job(snumb, '$ CONVER', `$ TAPE IN,,,${from}`, to);
  rig.run(copy('9', 'A', '$ TAPE OT,,,B'));
  const reports = rig.run(copy('1', 'A', '$ PRINT OT'), copy('2', 'B', '$ FILE OT'));
  expect(outcomes(reports)).toEqual(['normal', 'normal']);
  const owners = rig.trace
    .filter((it) => it.routine === 'STIO')
    .map((it) => it.program)
    .filter((it) => /^[12]$/.test(it));
  expect(owners.join('')).toMatch(/1+2+1+2+1/);
});

test('jobs use a printer and a reel in the order of the deck, even if a later one is ready first', () => {
  const rig = machine();
  const slow = numbers(6).flatMap((n) => toTape(`X${n}R`, 'FILLER'));
  const reports = rig.run(
    job('1', slow, toTape('X1D,,A', 'FROM 1'), '$ CONVER', '$ PRINT OT', '$ DATA IN', 'FIRST'),
    job('2', '$ CONVER', '$ PRINT OT', '$ DATA IN', 'SECOND'),
    job('3', fromTape('X1D,,A')),
    job('4', toTape('X1D,,B', 'NO NEED TO WAIT')),
  );
  rig.stop();
  expect(rig.lines('PR2')).toEqual(['FIRST', 'SECOND', 'FROM 1']);
  expect(rig.console().filter((it) => it.startsWith('*FIN'))[0]).toBe('*FIN 4');
  expect(rig.console()).toContain('*DLY 2 WAITS FOR A PRINTER');
  expect(rig.lines('PR1').filter((it) => it.startsWith('SNUMB'))).toEqual(
    reports.map((it) => `SNUMB ${it.snumb}   TEST`),
  );
});

test('jobs that each save handlers and then want more do not deadlock', () => {
  const greedy = (snumb) =>
    job(
      snumb,
      numbers(3).flatMap((n) => toTape(`X${n}S`, `${snumb}-${n}`)),
      numbers(3).flatMap((n) => ['$ CONVER', `$ TAPE IN,X${n}R`, '$ TAPE OT']),
    );
  const rig = machine();
  expect(outcomes(rig.run(greedy('1'), greedy('2'), greedy('3')))).toEqual(['normal', 'normal', 'normal']);
  expect(existsSync(join(rig.out, 'reels')) ? reels(rig) : []).toEqual([]);
});

test('jobs wait for core and for links, and then run', () => {
  const rig = machine({ site: siteWith({ site: { coreK: 64 } }) });
  const big = (snumb, ...cards) => job(snumb, toTape('X1R', 'C'), cards);
  const reports = rig.run(big('1', '$ LIMITS ,20K'), big('2', '$ LIMITS ,20K'));
  const links = ['3', '4'].map((snumb) => big(snumb, '$ DISC XX,DS2,900L'));
  expect(outcomes([...reports, ...rig.run(...links)])).toEqual(Array(4).fill('normal'));
  rig.stop();
  expect(rig.console().filter((it) => it.startsWith('*DLY'))).toEqual([
    '*DLY 2 WAITS FOR CORE',
    '*DLY 4 WAITS FOR 900 FREE LINKS',
  ]);
});

test('a job whose files can never all be there is told so, when nothing else is left to wait for', () => {
  const files = numbers(3).map((n) => `$ DISC F${n},,900L`);
  const [report] = machine().run(job('1', toTape('X1R', 'C'), files));
  expect(report).toMatchObject({
    outcome: 'rejected',
    message: 'test.job:9: it needs 900 free links, and no other job will free any',
  });
});

test.each(['TAPE', 'FILE'])('on a $ %s, disposition S rewinds and C leaves the next file ready', (card) => {
  const rig = machine();
  const write = (unit, cards) => ['$ CONVER', `$ ${card} OT,${unit}`, '$ DATA IN', ...cards];
  const read = (unit) => ['$ CONVER', `$ FILE IN,${unit}`, '$ PRINT OT'];
  const [one, two] = [sampleCards(30), sampleCards(300).reverse()];
  expect(
    outcomes(rig.run(job('1', write('X1C', one), write('X1S', two), read('X1C'), read('X1S'), read('X1R')))),
  ).toEqual(['normal']);
  expect(rig.lines('PR2')).toEqual([...one, ...two, ...one]);
});

test('a scratch reel is kept only when it is to be dismounted', () => {
  const rig = machine();
  rig.run(job('1', toTape('X1R', 'GONE')));
  rig.run(job('2', toTape('X1D', 'KEPT')));
  rig.run(job('3', fromTape('X1R,,SCR1')));
  expect([reels(rig), rig.lines('PR2')]).toEqual([['SCR1.tap'], ['KEPT']]);
});

test('a hundred jobs in one deck all run, with a bounded number in the system at once', () => {
  const rig = machine();
  const deck = rig.submit(
    numbers(100)
      .map((n) => job(`${n}`, '$ CONVER', '$ PRINT OT', '$ DATA IN', `JOB ${n}`))
      .join(''),
  );
  let most = 0;
  rig.until(() => {
    most = Math.max(most, rig.executive.jobs.active.length);
    return deck.jobs().at(99)?.state === 'ended';
  });
  expect(rig.lines('PR2')).toEqual(numbers(100).map((n) => `JOB ${n}`));
  expect(most).toBeLessThanOrEqual(32);
});

test('a second run in the folder keeps the reels and sets the paper aside', () => {
  const first = machine();
  first.run(sampleJob(['OLD']));
  first.stop();
  for (const name of first.services) first.kill(name);
  const second = machine({ dir: first.dir });
  second.run(job('2', fromTape('X1D,,00101')));
  second.stop();
  expect([second.processor.epoch, second.lines('PR2'), second.read('earlier/PR2.1.txt')]).toEqual([
    2,
    ['OLD'],
    'OLD\n',
  ]);
  expect(existsSync(join(second.out, 'reels/ACCT2.tap'))).toBe(true);
});

test('a quarter of a new file is left free after it, and it grows into that first', () => {
  const { space } = machine().executive;
  const [first, second] = [8, 1].map((count) => space.create({ space: 'link', count, random: false, on: 'DR1' }));
  space.grow(first, 3);
  expect(second.extents).toEqual([{ first: 10, count: 1 }]);
  expect(first.extents).toEqual([
    { first: 0, count: 10 },
    { first: 11, count: 1 },
  ]);
});

test('a saved reel is kept off the handler that a later activity names', () => {
  const first = ['$ CONVER', '$ TAPE OT,X1S', '$ DATA IN', 'A'];
  const [report] = machine().run(job('1', first, '$ CONVER', '$ TAPE IN,X1R', '$ TAPE OT,MT1'));
  expect(report.outcome).toBe('normal');
});

test('a job that names a handler gets its reel from another that is free', () => {
  const rig = machine();
  rig.type('MOUNT MT1 00101', /HAS/);
  const [report] = rig.run(job('1', '$ CONVER', '$ TAPE OT,MT2,,00101', '$ DATA IN', 'A'));
  expect(report.outcome).toBe('normal');
});

test.each([
  [
    'a later activity',
    ['$ CONVER', '$ TAPE IN,X1S,,00101', '$ PRINT OT', '$ CONVER', '$ TAPE IN,X1R', '$ TAPE OT,MT1'],
  ],
  ['the same activity', ['$ CONVER', '$ TAPE IN,X1D,,00101', '$ TAPE OT,MT1']],
])('a reel is moved off the handler that %s names', (_which, cards) => {
  const rig = machine();
  rig.run(job('1', '$ CONVER', '$ TAPE OT,X1D,,00101', '$ DATA IN', 'A'));
  rig.type('MOUNT MT1 00101', /HAS/);
  expect(outcomes(rig.run(job('2', cards)))).toEqual(['normal']);
});
