import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { realClock } from './real-clock.ts';

const after = (ms) => new Promise((resolve) => realClock.after(ms, resolve));

test('nothing runs before the present work is done, and nothing that was cancelled', async () => {
  const seen = [];
  realClock.after(1, () => seen.push('cancelled'))();
  const soon = new Promise((resolve) => realClock.soon(() => resolve(seen.push('soon'))));
  seen.push('present');
  await Promise.all([soon, after(2)]);
  expect(seen).toEqual(['present', 'soon']);
});

test('no timer is early, and a short one does not wait for a long one that was set before it', async () => {
  const cancel = realClock.after(3_600_000, () => {});
  const spans = [30, 0, 10, 0.5, 20];
  const startMs = realClock.now();
  const waits = await Promise.all(spans.map((ms) => after(ms).then(() => realClock.now() - startMs)));
  cancel();
  expect(waits.map((waited, at) => waited >= spans[at])).toEqual(spans.map(() => true));
});

test('a timer can cancel another that is due with it', async () => {
  const seen = [];
  realClock.after(0, () => cancel());
  const cancel = realClock.after(0, () => seen.push('cancelled'));
  await after(0);
  expect(seen).toEqual([]);
});

test('a timer that sets itself again and again leaves the event loop its turns', async () => {
  let cancel = () => {};
  const again = () => {
    cancel = realClock.after(0, again);
  };
  again();
  await after(5);
  expect(await new Promise((resolve) => setImmediate(resolve, 'turn'))).toBe('turn');
  cancel();
});

function inProcess(body) {
  const script = `import { realClock } from '@gecos/bus'; ${body}`;
  return promisify(execFile)(process.execPath, ['--import', 'tsx', '--input-type=module', '--eval', script]);
}

test('a cancelled timer lets the process end, even one too long for Node', async () => {
  expect(await inProcess('realClock.after(2 ** 32, () => {})();')).toEqual({ stdout: '', stderr: '' });
});

test('a timer that is set behind a cancelled one keeps the process alive', async () => {
  const { stdout } = await inProcess(`realClock.after(20, () => {})(); realClock.after(40, () => console.log('due'));`);
  expect(stdout).toBe('due\n');
});
