import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { start } from '@gecos/gecos';
import { readTrace } from '@gecos/trace';
import { expect, test } from 'vitest';
import { temporaryFolder } from '../support/folders.ts';
import { cardBlock, reelImage } from '../support/reels.ts';
import { printedLines, sampleCards, sampleJob } from '../support/sample-job.ts';

const cards = sampleCards(21 * 6);
const blocks = [0, 1, 2, 3, 4, 5].map((n) => cardBlock(n + 1, ...cards.slice(21 * n, 21 * n + 21)));

/** Runs the sample job under faults, checks its paper and its reel, and gives what the run tells of them. */
async function survive(faults, seed = 0) {
  const out = temporaryFolder();
  const trace = join(out, 'trace.json');
  const installation = await start({ out, trace, faults: { seed, faults } });
  const { jobs } = await installation.run(sampleJob(cards));
  const summary = await installation.stop();
  expect(jobs).toMatchObject([{ outcome: 'normal' }]);
  expect(printedLines(readFileSync(join(out, 'PR2.txt'), 'utf8'))).toEqual(cards);
  expect(readFileSync(join(out, 'reels/00101.tap')).equals(reelImage(...blocks, 'mark'))).toBe(true);
  return { ...summary.faults, units: summary.units, events: readTrace(readFileSync(trace, 'utf8')) };
}

const SERVICES = ['card-reader', 'printer', 'magnetic-tape', 'disc', 'typewriter', 'ioc', 'nats'];

test.each(SERVICES)('%s is killed at every connect, and nothing is lost or doubled', async (target) => {
  const { injected, strikes } = await survive([{ target, kind: 'kill', rate: 1 }], 3);
  expect(injected).toBeGreaterThan(1);
  expect(strikes[0]).toMatchObject({ target, kind: 'kill', recovery: expect.stringContaining('started again') });
});

test.each([...SERVICES, 'processor'].flatMap((target) => ['pause', 'partition'].map((kind) => [kind, target])))(
  'a %s of %s lasts its seconds',
  async (kind, target) => {
    const { strikes } = await survive([{ target, kind, after: 1, seconds: 2.5 }]);
    expect(strikes).toMatchObject([{ target, kind, overSeconds: expect.any(Number) }]);
    // Machine time stands still while it waits for an answer, but for a short while only.
    if (target !== 'processor') expect(strikes[0].recovery).toContain('the processor repeated');
  },
);

test('`after` counts the connects of the target alone, and `times` those struck in a row', async () => {
  const { events, planned } = await survive([
    { target: 'magnetic-tape', kind: 'pause', after: 4, times: 2, seconds: 0.1 },
  ]);
  const story = events.flatMap(({ event, unit }) =>
    event === 'fault' ? 'F' : event === 'connect' && unit.startsWith('MT') ? 'c' : [],
  );
  expect(story.join('')).toMatch(/^ccccFcFcc+$/);
  expect(planned).toMatchObject([{ number: 1, struck: 2, state: 'over' }]);
});

test('an outage that outlasts EP5 goes through GEPR', async () => {
  const { strikes } = await survive([{ target: 'magnetic-tape', kind: 'kill', after: 3, seconds: 100 }], 1);
  expect(strikes[0].recovery).toContain('GEPR took the lost interrupt');
});

test.each([
  ['drop', 'connect-resent'],
  ['delay', 'connect-resent'],
  ['reorder', 'stale-interrupt'],
  ['duplicate', 'stale-interrupt'],
])('a bus that does %s to a fifth of the messages does it on every hop', async (kind, step) => {
  const { injected, strikes, planned, events } = await survive([{ target: 'bus', kind, rate: 0.2 }]);
  const hops = new Set(strikes.map(({ message }) => message.split(' ')[1]));
  expect([...hops].sort()).toEqual(['command', 'connect', 'control', 'interrupt', 'report', 'status']);
  expect(planned[0].struck).toBe(injected);
  expect(strikes).toHaveLength(Math.min(injected, 100));
  expect(events.some((it) => it.step === step)).toBe(true);
});

test('`times` ends a rate, and a kill of the IOC loses no count', async () => {
  const { planned } = await survive([
    { target: 'bus', kind: 'drop', rate: 0.3, times: 7, after: 10 },
    { target: 'ioc', kind: 'counterparity', after: 12, times: 3 },
    { target: 'ioc', kind: 'kill', after: 13 },
    { target: 'drum', kind: 'kill' },
  ]);
  expect(planned.map(({ struck, state }) => [struck, state])).toEqual([
    [7, 'over'],
    [3, 'over'],
    [1, 'over'],
    [0, 'armed'],
  ]);
});

test.each([
  [{ target: 'PR2', kind: 'attention' }, 'the operator readied PR2; GEPR reissued the request'],
  [{ target: 'MT1', kind: 'parity', after: 2 }, 'GEPR backspaced; GEPR reissued the request'],
  [{ target: 'MT1', kind: 'lost-interrupt', after: 2 }, 'GEPR reissued the connect'],
  [{ target: 'MT1', kind: 'inoperative', after: 2 }, /^the operator could not ready MT1; .*the reel went on to MT2$/],
])('the report of %j tells how it was recovered', async (fault, recovery) => {
  const { strikes, events } = await survive([fault]);
  expect(strikes).toMatchObject([{ fault: 1, target: fault.target, kind: fault.kind }]);
  expect(strikes[0].recovery).toMatch(recovery);
  const struck = events.filter((it) => it.event === 'connect' && it.unit === fault.target)[fault.after ?? 0];
  expect(strikes[0].atSeconds).toBe(struck.at / 1e6);
  expect(strikes[0].overSeconds).toBeGreaterThan(strikes[0].atSeconds);
});

test.each([
  // With 30 cards, MT1's eighth connect reads the mark, and the disc's fifth is a read that its block count ends.
  [{ target: 'MT1', kind: 'parity', after: 7 }, 'nothing had to be repeated'],
  [{ target: 'disc', kind: 'parity', after: 4 }, 'GEPR reissued the request'],
  // The reader's second connect finds the hopper empty.
  [{ target: 'CR1', kind: 'busy', after: 1 }, 'GEPR reissued the request'],
  [{ target: 'MT1', kind: 'end-of-tape' }, 'the program was given the status'],
])("the report of %j tells of the program's status only if the fault made it", async (fault, recovery) => {
  const installation = await start({ faults: { faults: [fault] } });
  await installation.run(sampleJob(sampleCards(30)));
  expect((await installation.stop()).faults.strikes).toMatchObject([{ recovery }]);
});

test('a fault that cannot be recovered is reported as the abort that it is', async () => {
  const installation = await start({ faults: { faults: [{ target: 'PR2', kind: 'inoperative' }] } });
  expect((await installation.run(sampleJob(cards))).jobs).toMatchObject([{ abort: 'EP' }]);
  expect((await installation.stop()).faults.strikes[0].recovery).toMatch(/GEPR gave up; the program was aborted$/);
});
