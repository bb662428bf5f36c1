import { start } from '@gecos/gecos';
import { expect, onTestFinished, test } from 'vitest';
import { temporaryFolder } from '../support/folders.ts';
import { job } from '../support/machine.ts';

const LINES = Array.from({ length: 4000 }, (_, n) => `LINE ${n}`);
const DECK = job('COUNT', '$ PROGRAM COUNT', '$ PRINT PR');
const linesOn = (paper) => paper.match(/LINE \d+/g);

/** A program that prints these lines, and calls `onWay` after a hundred. */
function printing(lines, onWay = () => {}) {
  return function* (slave) {
    for (const [at, line] of lines.entries()) {
      if (at === 100) onWay();
      yield* slave.io('PR', 'WPRE', `${line}!1`);
    }
  };
}

async function started(options) {
  const installation = await start(options);
  onTestFinished(() => installation.stop());
  return installation;
}

async function stoppedOnItsWay() {
  const out = temporaryFolder();
  const first = await started({ out, programs: { COUNT: printing(LINES, () => first.stop()) } });
  await expect(first.run(DECK)).rejects.toThrow('was stopped');
  expect((await first.stop()).jobs).toMatchObject([{ outcome: 'unfinished' }]);
  return out;
}

test('a program goes on through kills of the processor', async () => {
  const faults = { faults: [{ target: 'processor', kind: 'kill', after: 100, times: 3 }] };
  const installation = await started({ faults, programs: { COUNT: printing(LINES) } });
  expect(linesOn((await installation.run(DECK)).paper)).toEqual(LINES);
  expect((await installation.stop()).faults.injected).toBe(3);
});

test('resume finishes a program that a stop has paused, and needs that program', async () => {
  const out = await stoppedOnItsWay();
  await expect(start({ out, resume: true })).rejects.toThrow('the library programs COUNT are missing');
  const next = await started({ out, resume: true, programs: { COUNT: printing(LINES) } });
  const { jobs, paper } = await next.finish();
  expect([jobs[0].outcome, linesOn(paper), next.notices]).toEqual(['normal', LINES, []]);
});

test('a program that acts differently in the replay is not believed', async () => {
  const out = await stoppedOnItsWay();
  const next = await started({ out, resume: true, programs: { COUNT: printing(LINES.toReversed()) } });
  expect(await next.finish()).toMatchObject({ jobs: [{ abort: 'CB' }], paper: expect.not.stringMatching(/LINE \d/) });
  expect(next.notices[0]).toMatch(/^cold boot: .*may not be deterministic/);
});
