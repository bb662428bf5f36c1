// Faults of one link, of storage and by time, in an embedded installation.

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { start } from '@gecos/gecos';
import { readTrace } from '@gecos/trace';
import { expect, test } from 'vitest';
import { cardsOf, copyJob } from '../restart/support.ts';
import { temporaryFolder } from '../support/folders.ts';
import { printedLines } from '../support/sample-job.ts';

const CARDS = cardsOf('A', 400);

/** Prints 400 cards on PR2 under these faults. */
async function run(faults, seed = 0) {
  const out = temporaryFolder();
  const trace = join(out, 'trace.json');
  const installation = await start({ out, trace, faults: { seed, faults } });
  const { jobs, console } = await installation.run(copyJob('A', CARDS.length));
  const summary = await installation.stop();
  const lines = printedLines(readFileSync(join(out, 'PR2.txt'), 'utf8'));
  return { ...summary.faults, job: jobs[0], console, lines, events: readTrace(readFileSync(trace, 'utf8')) };
}

async function survive(faults, seed = 0) {
  const result = await run(faults, seed);
  expect({ outcome: result.job.outcome, lines: result.lines }).toEqual({ outcome: 'normal', lines: CARDS });
  return result;
}

const partsOf = (strikes, index) => [...new Set(strikes.map(({ message }) => message.split(' ')[index]))].sort();

test.each([
  ['printer', 'drop', 'in', ['command', 'control']],
  ['printer', 'duplicate', 'out', ['report', 'status']],
  ['printer', 'delay', undefined, ['command', 'control', 'report', 'status']],
  ['ioc', 'reorder', 'in', ['connect', 'status']],
  ['ioc', 'drop', 'out', ['command', 'interrupt']],
  ['processor', 'delay', 'in', ['interrupt', 'report']],
  ['processor', 'duplicate', 'out', ['connect', 'control']],
])('%s %s with direction %s strikes %j', async (target, kind, direction, hops) => {
  const { strikes } = await survive([{ target, kind, direction, rate: 0.6 }]);
  expect(partsOf(strikes, 1)).toEqual(hops);
  if (target === 'printer') expect(partsOf(strikes, 0)).toEqual(['PR1', 'PR2']);
});

test('a fault of a link lets the connects of `after` pass, and each drop that it counts costs a repeat', async () => {
  const { events, planned } = await survive([{ target: 'printer', kind: 'drop', direction: 'in', after: 3, times: 2 }]);
  const story = events.flatMap(({ event, unit, step }) => {
    if (event === 'connect' && unit === 'PR2') return 'c';
    return step === 'connect-resent' && unit === 'PR2' ? 'r' : [];
  });
  expect(story.join('')).toMatch(/^ccccrrc+$/);
  expect(planned).toMatchObject([{ struck: 2, state: 'over' }]);
});

test('`at` starts a fault of a process at that time, and others with the next connect or message', async () => {
  const { strikes, events } = await survive([
    { target: 'drum', kind: 'pause', at: 5 },
    { target: 'CR1', kind: 'busy', at: 10 },
    { target: 'disc', kind: 'drop', at: 15 },
  ]);
  const firstConnect = (name, seconds) =>
    events.find(({ event, unit, at }) => event === 'connect' && unit === name && at >= 1e6 * seconds).at / 1e6;
  expect(strikes.map(({ atSeconds }) => atSeconds)).toEqual([5, firstConnect('CR1', 10), firstConnect('DS1', 15)]);
});

test('a fault whose time does not come is not counted, and does not keep the run from ending', async () => {
  const faults = ['kill', 'corrupt', 'drop', 'parity'].map((kind) => ({ target: 'disc', kind, at: 100_000 }));
  expect(await survive(faults)).toMatchObject({
    injected: 0,
    planned: faults.map(() => ({ struck: 0, state: 'armed' })),
  });
});

test.each(['disc', 'printer', 'card-reader', 'processor'])(
  'a disk of %s that is slow, and then full for a second, costs nothing',
  async (target) => {
    const { strikes } = await survive([
      { target, kind: 'slow-disk', after: 1 },
      { target, kind: 'disk-full', after: 4 },
    ]);
    expect(strikes).toMatchObject([
      { target, kind: 'slow-disk', recovery: expect.stringContaining('fast again') },
      { target, kind: 'disk-full', recovery: expect.stringContaining('room again') },
    ]);
  },
);

test('a disk that stays full fails the job, with the cause', async () => {
  const { job } = await run([{ target: 'disc', kind: 'disk-full', after: 1, seconds: 20 }]);
  expect(job.outcome).not.toBe('normal');
  expect(job.message).toContain('no space left on device (an injected fault)');
});

test.each([
  ['disc', 'corrupt'],
  ['card-reader', 'corrupt'],
  ['disc', 'power-cut'],
  ['printer', 'power-cut'],
])('%s %s gives the right paper or a failed job, and never a wrong line', async (target, kind) => {
  const outcomes = [];
  for (const seed of [0, 1, 2, 3]) {
    const { job, lines, injected } = await run([{ target, kind, after: 2 }], seed);
    expect(injected).toBe(1);
    if (job.outcome === 'normal') expect(lines).toEqual(CARDS);
    else expect(job.message).toMatch(/DS1|CR1|PR2/);
    outcomes.push(job.outcome);
  }
  if (target !== 'card-reader') expect(outcomes.some((it) => it !== 'normal')).toBe(true);
});

test('damage to the files of a processor that lives on costs nothing', async () => {
  const { strikes } = await survive([{ target: 'processor', kind: 'corrupt', after: 10 }]);
  expect(strikes).toMatchObject([{ message: expect.stringMatching(/^processor\//) }]);
});
