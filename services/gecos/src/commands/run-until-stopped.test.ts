// Tests `up` and `run` on a simulated clock, where an hour without an answer takes no real time.

import { NO_OUTPUT } from '@gecos/client';
import { runDecks } from '@gecos/client/node';
import { makePlan } from '@gecos/faults';
import { InterruptedError } from '@gecos/installation';
import { makeSite } from '@gecos/site';
import { expect, test, vi } from 'vitest';
import { temporaryFolder } from '../../../../test/support/folders.ts';
import { sampleCards, sampleJob } from '../../../../test/support/sample-job.ts';
import { startEmbedded } from '../services/embedded.ts';
import { runUntilStopped } from './run-until-stopped.ts';

vi.mock('../terminal/keyboard.ts', () => ({ openKeyboard: () => ({ lines: [], isPerson: true, close() {} }) }));

const WAITING = 'the processor does not answer; waiting for it';

function options(faults) {
  const site = makeSite();
  const setup = { site, out: temporaryFolder(), mounts: [], speed: 'max', fsync: false };
  setup.faults = makePlan({ faults }, site);
  const notices = [];
  const output = { ...NO_OUTPUT, notice: (it) => notices.push(it) };
  // A cluster's client polls every second, so it notices every outage.
  const start = () => ({ ...startEmbedded(setup, () => {}), pollMs: 1000 });
  return { setup, start, output, waits: () => notices.filter((it) => it === WAITING).length };
}

const SILENCES = [
  ['nats', 'pause'],
  ['nats', 'partition'],
  ['processor', 'pause'],
];

async function upFor(seconds, faults) {
  const { setup, start, output, waits } = options(faults);
  const stop = new AbortController();
  const startAndStop = () => {
    const installation = start();
    installation.clock.after(1000 * seconds, () => {
      stop.abort(new InterruptedError('SIGTERM'));
      installation.clock.standStill(Promise.resolve());
    });
    return installation;
  };
  const { summary } = await runUntilStopped({ setup, start: startAndStop, terminal: output, interrupt: stop.signal });
  return { failure: summary.failure, waits: waits(), wasStopped: stop.signal.aborted };
}

test.each(SILENCES)('up outlasts an hour of %s %s, and says once that it waits', async (target, kind) => {
  const outcome = await upFor(4000, [{ target, kind, seconds: 3600 }]);
  expect(outcome).toEqual({ failure: undefined, waits: 1, wasStopped: true });
});

test('a stop does not wait for a long silence to end', async () => {
  const { failure } = await upFor(200, [{ target: 'processor', kind: 'pause', seconds: 3600 }]);
  expect(failure).toBe('no answer on processor.stop in 120 seconds');
});

test.each(SILENCES)('a run outlasts ten minutes of %s %s', async (target, kind) => {
  const { setup, start, output, waits } = options([{ target, kind, after: 20, seconds: 600 }]);
  const decks = [{ name: 'a.job', read: () => [Buffer.from(sampleJob(sampleCards(30)))] }];
  const { exitCode } = await runDecks({
    setup,
    start,
    output,
    decks,
    cut: false,
    interrupt: new AbortController().signal,
  });
  expect({ exitCode, waits: waits() }).toEqual({ exitCode: 0, waits: 1 });
});
