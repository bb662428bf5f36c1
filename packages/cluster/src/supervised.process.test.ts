import { expect, onTestFinished, test } from 'vitest';
import { until } from '../../../test/support/until.ts';
import { SupervisedProcess, spawnChild } from './supervised.ts';

/** The child exits when the test process does, however that ends. */
const SERVE = 'echo ready >&2; while kill -0 $PPID; do sleep 0.1; done 2>/dev/null';

const interpret = (line) => (line === 'ready' ? { isReady: true } : { errorText: line });

/** `script` receives the number of the run, starting at 1. */
function supervise(script, { shell = '/bin/sh' } = {}) {
  const seen = { starts: 0, restarts: [], failures: [] };
  const child = new SupervisedProcess(
    {
      name: 'printer',
      spawn: (events) => spawnChild([shell, '-c', script(++seen.starts)], { env: {}, interpret }, events),
    },
    {
      onProcessChange() {},
      onReady() {},
      onLine() {},
      onRestart: (notice) => seen.restarts.push(notice),
      onFailure: (error) => seen.failures.push(error.message),
    },
  );
  onTestFinished(() => child.stop());
  child.start();
  return { child, seen, failure: () => until(() => seen.failures[0]) };
}

test('a child that is killed comes back every time', async () => {
  const { child, seen } = supervise(() => SERVE);
  await child.ready;
  for (let kills = 0; kills < 8; kills++) {
    const pid = child.readyPid;
    process.kill(pid, 'SIGKILL');
    await until(() => child.readyPid !== pid);
  }
  expect(seen.restarts).toEqual(Array(8).fill('printer was killed by SIGKILL; starting it again'));
  expect(seen.failures).toEqual([]);
});

test('a child that keeps crashing is given up on, with its last complaint', async () => {
  const { seen, failure } = supervise((run) => `echo ready >&2; echo jam ${run} >&2; exit 3`);
  expect(await failure()).toBe('printer failed 5 times in a row: jam 5');
  expect(seen.starts).toBe(5);
});

test('a child that cannot start at all is not tried again', async () => {
  const { seen, failure } = supervise(() => 'echo in use >&2; exit 3');
  expect(await failure()).toBe('printer could not start: in use');
  expect(seen.starts).toBe(1);
});

test('a program that is not there is a failure, not a crash of the launcher', async () => {
  const { failure } = supervise(() => '', { shell: '/no/such/program' });
  expect(await failure()).toBe('printer could not start: /no/such/program: no such file or directory');
});

test('a stop ends even a child that ignores SIGTERM', async () => {
  const { child, seen } = supervise(() => `trap '' TERM; ${SERVE}`);
  await child.ready;
  await child.stop();
  expect(() => process.kill(child.readyPid, 0)).toThrow('ESRCH');
  expect(seen).toEqual({ starts: 1, restarts: [], failures: [] });
});
