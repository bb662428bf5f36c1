// Tests the client against a scripted installation, to cover what a real one does rarely or never.

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { LocalBus, SimulatedClock, serve } from '@gecos/bus';
import { InstallationError, InterruptedError, UsageError } from '@gecos/installation';
import {
  CHUNK_BYTES,
  deckQuery,
  faultLogQuery,
  installationQuery,
  JOBS_PER_REPLY,
  newsTopic,
  paperQuery,
  stackQuery,
  stopQuery,
} from '@gecos/protocol';
import { makeSite } from '@gecos/site';
import { expect, test } from 'vitest';
import { temporaryFolder } from '../../../../test/support/folders.ts';
import { runDecks } from './run-decks.ts';

/** Each deck is a list of jobs: `{ at, prints, message }` ends at that time, or never if `at` is left out. */
function scripted(decks, { sendsNews = true, read = () => [Buffer.from('CARD\n')], onPaper = async () => {} } = {}) {
  const clock = new SimulatedClock();
  const bus = new LocalBus(clock);
  const report = {
    epoch: 1,
    state: 'running',
    reader: 'CR1',
    console: 'TY1',
    machineSeconds: 9,
    processorSeconds: 1,
    units: {},
    faults: { injected: 0 },
  };
  const heard = { paper: '', errors: [], chunks: [] };
  const reports = new Map();
  let paper = '';

  function admit(deck, { at, prints = '', message }, index) {
    const job = { deck, index, snumb: `${deck}.${index}`, state: 'running', outcome: 'unfinished', paper: [] };
    const tell = () => sendsNews && bus.publish(newsTopic, { kind: 'job', job: { ...job } });
    const end = () => {
      const range = { unit: 'PR1', from: paper.length, to: paper.length + prints.length };
      paper += prints;
      Object.assign(job, { state: 'ended', outcome: message ? 'rejected' : 'normal', message, paper: [range] });
      tell();
    };
    tell();
    if (at !== undefined) clock.after(at, end);
    return job;
  }

  serve(bus, installationQuery, () => ({ ...report }));
  serve(bus, faultLogQuery, () => ({ faults: [], strikes: [] }));
  serve(bus, stopQuery, () => ({ ...report, state: 'stopped' }));
  serve(bus, stackQuery('CR1'), ({ deck, offset, bytes, last }) => {
    heard.chunks.push([offset, Buffer.from(bytes, 'base64').length, last]);
    if (last)
      reports.set(
        deck,
        decks[reports.size].map((job, index) => admit(deck, job, index)),
      );
    return {};
  });
  serve(bus, deckQuery, ({ deck, from }) => {
    const jobs = reports.get(deck);
    return { jobs: structuredClone(jobs?.slice(from, from + JOBS_PER_REPLY) ?? []), total: jobs?.length };
  });
  serve(bus, paperQuery('TY1'), () => ({ text: '', next: 0, length: 0 }));
  serve(bus, paperQuery('PR1'), ({ from, to }) => {
    const next = Math.min(to, from + 2);
    return { text: paper.slice(from, next), next, length: paper.length };
  });

  const [failure, interrupt] = [new AbortController(), new AbortController()];
  const out = temporaryFolder();
  const drive = (work) => clock.run(work);
  const line = { bus, clock, client: 'c', pollMs: 60_000, failed: failure.signal };
  const installation = { ...line, drive, announce() {}, close() {} };
  const output = {
    wantsPaper: true,
    paper(text) {
      heard.paper += text;
      return onPaper();
    },
    error: (message) => heard.errors.push(message),
    console() {},
    progress() {},
  };
  async function run() {
    const { exitCode } = await runDecks({
      setup: { site: makeSite(), out },
      decks: decks.map((_jobs, index) => ({ name: `${index + 1}.job`, read })),
      output,
      interrupt: interrupt.signal,
      start: () => installation,
    });
    return { ...heard, exitCode, summary: JSON.parse(readFileSync(join(out, 'summary.json'), 'utf8')) };
  }
  return { clock, report, failure, interrupt, run };
}

const outcomes = ({ jobs }) => jobs.map((job) => job.outcome);

test.each([true, false])('paper comes in the order of the decks, not of the endings (news: %s)', async (sendsNews) => {
  const [a, b, c] = ['FIRST ', 'SECOND ', 'THIRD'].map((prints, index) => ({ prints, at: 300 - 100 * index }));
  const { paper, exitCode } = await scripted([[a, b], [c]], { sendsNews }).run();
  expect({ paper, exitCode }).toEqual({ paper: 'FIRST SECOND THIRD', exitCode: 0 });
});

test('with news, the run ends at the moment that its last job does', async () => {
  const { clock, run } = scripted([[{ at: 123 }]]);
  await run();
  expect(clock.now()).toBe(123);
});

test('more jobs than one reply holds are all delivered, though no news comes', async () => {
  const jobs = Array.from({ length: 100 }, (_, index) => ({ at: 1, prints: `${index},` }));
  const { paper, summary } = await scripted([jobs], { sendsNews: false }).run();
  expect(paper).toBe(jobs.map((job) => job.prints).join(''));
  expect(summary.decks).toEqual([{ name: '1.job', jobs: 100, complete: true }]);
});

test('a deck goes in full chunks, however its bytes arrive', async () => {
  const read = () => [10, 2 * CHUNK_BYTES, 0, 5].map((length) => Buffer.alloc(length));
  const { chunks } = await scripted([[{ at: 1 }]], { read }).run();
  expect(chunks).toEqual([
    [0, CHUNK_BYTES, false],
    [CHUNK_BYTES, CHUNK_BYTES, false],
    [2 * CHUNK_BYTES, 15, true],
  ]);
});

test('no more paper is fetched, and no simulated time passes, while the reader is slow', async () => {
  const times = [];
  let writing = 0;
  const onPaper = async () => {
    expect(++writing).toBe(1);
    for (let turns = 0; turns < 5; turns++) await nextTurn();
    writing--;
    times.push(clock.now());
  };
  const { clock, run } = scripted([[{ at: 10, prints: 'ABCDEF' }, { at: 20 }]], { onPaper });
  expect((await run()).exitCode).toBe(0);
  expect(times).toEqual([10, 10, 10]);
});

test('an interrupt ends a run whose reader takes nothing', async () => {
  const onPaper = () => {
    interrupt.abort(new InterruptedError('SIGINT'));
    return new Promise(() => {});
  };
  const { interrupt, run } = scripted([[{ at: 1, prints: 'ABCD' }], [{}]], { onPaper, sendsNews: false });
  const { summary } = await run();
  expect(summary.failure).toBe('interrupted by SIGINT');
  expect(outcomes(summary)).toEqual(['normal', 'unfinished']);
});

test('when the installation dies, the summary has what the news told, and every message is given once', async () => {
  const { clock, failure, run } = scripted([[{ at: 1, message: 'before' }, {}], [{ at: 2, message: 'behind' }]]);
  clock.after(50, () => {
    failure.abort(new InstallationError('core is lost'));
  });
  const { summary, errors, exitCode } = await run();
  expect(outcomes(summary)).toEqual(['rejected', 'unfinished', 'rejected']);
  expect({ errors, exitCode, failure: summary.failure }).toEqual({
    errors: ['before', 'behind'],
    exitCode: 3,
    failure: 'core is lost',
  });
});

test.each([
  [{ state: 'failed', failure: 'DS1 is silent' }, 'DS1 is silent'],
  [{ state: 'stopped' }, 'was stopped'],
  [{}, 'stalled'],
])('a run whose installation comes to %j fails: %s', async (change, cause) => {
  const { clock, report, run } = scripted([[{}]]);
  clock.after(50, () => Object.assign(report, change));
  const { summary, exitCode } = await run();
  expect({ exitCode, failure: summary.failure }).toEqual({ exitCode: 3, failure: expect.stringContaining(cause) });
});

test('a deck that fails in mid-read is an unreadable input', async () => {
  function* read() {
    yield Buffer.from('CARD\n');
    throw new UsageError('1.job: i/o error');
  }
  const { summary, exitCode } = await scripted([[]], { read }).run();
  expect(exitCode).toBe(2);
  expect(summary.decks).toEqual([{ name: '1.job', jobs: 0, complete: false }]);
});
