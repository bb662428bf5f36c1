// A boot that finds unfinished work: it deletes nothing, and runs nothing twice.

import { cpSync, readFileSync, rmSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { makeSite } from '@gecos/site';
import { describe, expect, test } from 'vitest';
import { job, machine, outcomes, siteWith } from '../support/machine.ts';
import * as G from '../support/slave.ts';
import {
  accountedJobs,
  cardsOf,
  copyJob,
  earlier,
  fetchOutput,
  journalled,
  relaunch,
  sendFromStation,
  snumbs,
  untilIdle,
  waitingJob,
} from './support.ts';

const DATA_WITH_COPY = ['$ SNUMB NONE', '$ ENDJOB'];

/**
 * Leaves a job in each state. DONE has ended, STUCK is running, RAN has run and its listing waits behind STUCK's, and
 * WAITS and the deck `second.job` wait for the printer that STUCK has. Station AB has a listing held, and a job waiting.
 */
function busy(options) {
  const rig = journalled(options);
  sendFromStation(rig, 'AB', copyJob('HELD', 2, '$ SYSOUT OT'));
  const done = job('DONE', '$ CONVER', '$ PRINT OT', '$ DATA IN,COPY', DATA_WITH_COPY, '$ ENDCOPY');
  const first = rig.submit(
    done + waitingJob('STUCK') + copyJob('RAN', 3, '$ SYSOUT OT') + copyJob('WAITS', 2),
    'first.job',
  );
  rig.until(
    () =>
      first
        .jobs()
        .map(({ state }) => state)
        .join() === 'ended,running,printing,waiting',
  );
  rig.submit(copyJob('NEXT'), 'second.job');
  rig.clock.advance(5000);
  sendFromStation(rig, 'AB', copyJob('REM'));
  rig.clock.advance(20_000);
  return Object.assign(rig, { first, file: (name) => join(rig.out, 'processor', name) });
}

function expectRescued(rig) {
  untilIdle(rig);
  expect(outcomes(rig.first.jobs())).toEqual(['normal', 'CB', 'normal', 'normal']);
  expect(rig.lines('PR2').toSorted()).toEqual([...cardsOf('NEXT', 1), ...cardsOf('REM', 1), ...cardsOf('WAITS', 2)]);
  expect(rig.lines('PR1').filter((line) => line.includes(' CARD '))).toEqual(cardsOf('RAN', 3));
  const [deck] = earlier(rig, /^STUCK\..*\.job$/);
  expect(rig.read(`earlier/${deck}`)).toBe(waitingJob('STUCK'));
  expect(rig.log.join('\n')).toContain(`job STUCK: it had started, and is not run again; its deck is earlier/${deck}`);
  expect(fetchOutput(rig, 'AB')).toEqual(expect.arrayContaining(cardsOf('HELD', 2)));
  expect(rig.stop()).toBeUndefined();
  expect(accountedJobs(rig).toSorted()).toEqual(['DONE', 'HELD', 'NEXT', 'RAN', 'REM', 'STUCK', 'WAITS']);
}

function flipBit(path, at) {
  const bytes = readFileSync(path);
  bytes[at] ^= 1;
  writeFileSync(path, bytes);
}

test.each([
  ['another build', { build: 'other' }, () => {}, /another build/],
  ['a restart of the host', { hostBoot: 'second' }, () => {}, /the host went down/],
  ['a flipped bit in the journal', {}, (rig) => flipBit(rig.file('journal'), 3000), /journal is damaged at byte \d+/],
  ['a journal that is cut short', {}, (rig) => truncateSync(rig.file('journal'), 3000), /journal has lost entries/],
  ['a missing journal', {}, (rig) => rmSync(rig.file('journal')), /journal has lost entries/],
  [
    'a lost checkpoint',
    {},
    (rig) => [0, 1].map((it) => flipBit(rig.file(`checkpoint.record${it}`), 40)),
    /checkpoint.record0 and checkpoint.record1 are missing or damaged/,
  ],
])('%s gives a cold boot, which says why', (_what, changes, damage, reason) => {
  const rig = busy({ hostBoot: 'first' });
  relaunch(rig, changes, () => damage(rig));
  expect([rig.processor.epoch, rig.log[0]]).toEqual([2, expect.stringMatching(reason)]);
  expectRescued(rig);
});

test('a paused installation goes on after a restart of the host', () => {
  const rig = busy({ hostBoot: 'first' });
  rig.stop();
  relaunch(rig, { hostBoot: 'second' });
  expect([rig.processor.epoch, rig.log]).toEqual([1, []]);
});

test('a unit that is ahead of the journal gives a cold boot', () => {
  const rig = busy();
  cpSync(rig.file(''), join(rig.dir, 'older'), { recursive: true, filter: (path) => !/lock|holder/.test(path) });
  rig.type('STATUS');
  relaunch(rig, {}, () => cpSync(join(rig.dir, 'older'), rig.file(''), { recursive: true }));
  expect(rig.log[0]).toContain('the journal lacks work that TY1 has done');
  expectRescued(rig);
});

test.each([0, 1, 3, 6, 12, 25])('a second cold boot after %d connects of the first changes nothing', (connects) => {
  const rig = busy();
  relaunch(rig, { start: 'cold' });
  const due = rig.connects.length + connects;
  rig.until(() => rig.connects.length >= due);
  relaunch(rig, { start: 'cold' });
  untilIdle(rig);
  const paper = [rig.read('PR2.txt'), ...earlier(rig, /^PR2/).map((name) => rig.read(`earlier/${name}`))].join('');
  const setAside = earlier(rig, /\.job$/)
    .map((name) => rig.read(`earlier/${name}`))
    .join('');
  expect(paper.match(/SNUMB NONE/g)).toHaveLength(1);
  for (const card of ['WAITS CARD 1', 'NEXT CARD 1', 'REM CARD 1']) {
    const times = paper.split(card).length - 1;
    expect(times === 1 || (times === 0 && setAside.includes(card)), card).toBe(true);
  }
  expect(setAside).toContain(waitingJob('STUCK'));
});

test('with the catalogue lost too, nothing is run and the decks are set aside', () => {
  const rig = busy();
  relaunch(rig, {}, () => rmSync(rig.file(''), { recursive: true }));
  untilIdle(rig);
  expect([rig.lines('PR2'), earlier(rig, /\.job$/)]).toEqual([[], ['first.1.job', 'second.1.job']]);
  expect(rig.log.join('\n')).toMatch(/first.job, which was left in CR1, is set aside as .*earlier\/first.1.job/);
});

test('a job that waited for a mounted deck is not given the first one', () => {
  const rig = journalled({ files: { one: 'ONE\n', two: 'TWO\n' }, mounts: ['CR2=one', 'CR2=two'] });
  const list = (snumb) => job(snumb, '$ CONVER', '$ READ IN', '$ PRINT OT');
  const submitted = rig.submit(list('A') + waitingJob('STUCK') + list('B'));
  rig.clock.advance(60_000);
  relaunch(rig, { start: 'cold' });
  expect([outcomes(submitted.wait()), rig.lines('PR2')]).toEqual([['normal', 'CB', 'CB'], []]);
  expect(rig.read(`earlier/${earlier(rig, /^B\./)[0]}`)).toBe(list('B'));
});

test('a plain run sets unfinished work aside by name, and runs none of it', () => {
  const rig = busy();
  relaunch(rig, { start: 'anew', journal: false, attended: false });
  untilIdle(rig);
  expect([rig.read('PR1.txt'), rig.read('PR2.txt')]).toEqual(['', '']);
  expect(rig.log[0]).toMatch(/set aside: STUCK \(first.job:\d+\), RAN \(.*\), WAITS \(.*\), NEXT \(second.job:1\)$/);
  const textOf = (pattern) => rig.read(`earlier/${earlier(rig, pattern)[0]}`);
  expect(textOf(/^second/)).toBe(copyJob('NEXT'));
  expect(textOf(/^station-AB/)).toBe(copyJob('REM'));
  expect(textOf(/^RAN.*txt/)).toContain(`${cardsOf('RAN', 3).join('\n')}\n`);
  expect(textOf(/^HELD.*txt/)).toContain(`${cardsOf('HELD', 2).join('\n')}\n`);
  rig.expectIdle();
});

describe('another site', () => {
  const site = siteWith({ disc: { unit: { modules: 1 } } });

  test('is refused while work is unfinished', () => {
    const rig = busy();
    rig.halt();
    for (const name of rig.services) rig.kill(name);
    expect(() => machine({ dir: rig.dir, site, journal: true, start: 'go-on' })).toThrow(/another site.*--cold/);
  });

  test('does not read links that may have moved', () => {
    const rig = busy();
    rig.halt();
    for (const name of rig.services) rig.kill(name);
    const next = machine({ dir: rig.dir, site, journal: true, start: 'cold', attended: true });
    expect(makeSite(site)).not.toEqual(makeSite());
    untilIdle(next);
    expect(next.log.join('\n')).toMatch(/the listing of job HELD is lost: it was on DS\d, which has changed/);
    expect(next.lines('PR2')).toEqual([...cardsOf('WAITS', 2), ...cardsOf('NEXT', 1)]);
  });
});

test('a library program that is not deterministic is caught, and not run again', () => {
  let runs = 0;
  const library = {
    *DICE(slave) {
      const io = G.slaveTools(slave);
      const word = ++runs;
      for (let line = 0; line < 50; line++) yield* io.do('OT', G.WTB, io.dcw([word]));
    },
  };
  const rig = journalled({ library });
  const submitted = rig.submit(job('A', '$ PROGRAM DICE', '$ TAPE OT,X1D,,00101'));
  rig.until(() => rig.connects.filter(({ unit }) => unit === 'MT1').length > 2);
  rig.restart();
  expect(rig.log[0]).toContain('may not be deterministic');
  expect([outcomes(submitted.wait()), runs]).toEqual([['CB'], 2]);
});

test('an exception ends the process once, and gives a cold boot when it comes again', () => {
  const library = {
    *BUG() {
      yield {
        kind: 'master',
        task: (function* () {
          yield* [];
          throw new Error('a bug in the executive');
        })(),
      };
    },
  };
  const rig = journalled({ library });
  const submitted = rig.submit(job('A', '$ PROGRAM BUG', '$ PRINT OT') + copyJob('B'));
  expect(() => submitted.wait()).toThrow('a bug in the executive');
  rig.restart();
  expect([outcomes(submitted.wait()), rig.lines('PR2')]).toEqual([['CB', 'normal'], cardsOf('B', 1)]);
  expect(rig.log[0]).toBe('cold boot: the processor has failed 2 times with Error: a bug in the executive');
});

test('a cold boot keeps the block of accounting records that was waiting for a reel', () => {
  const rig = journalled({ manual: true });
  rig.type('SWITCH', /\*MNT MT1 ACCT/);
  // Their records fill the first buffer.
  const names = snumbs(8);
  rig.run(names.map((name) => copyJob(name, 1, '$ SYSOUT OT')).join(''));
  relaunch(rig, { start: 'cold', manual: false });
  untilIdle(rig);
  expect(rig.stop()).toBeUndefined();
  expect(accountedJobs(rig).toSorted()).toEqual(names);
});
