import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { sandbox } from '../support/command.ts';
import { sampleCards, sampleJob } from '../support/sample-job.ts';
import { until } from '../support/until.ts';

/** In 1968 this takes four minutes, half of them before the reel is begun. */
const FILES = { 'a.job': sampleJob(sampleCards(2000)) };
const SLOWLY = ['--speed', '1', 'a.job'];

const groupOf = (pid) => Number(execFileSync('ps', ['-o', 'pgid=', '-p', `${pid}`], { encoding: 'utf8' }));

test.each([
  ['SIGINT', ['--cluster']],
  ['SIGTERM', ['--cluster']],
  ['SIGHUP', ['--cluster']],
  ['SIGINT', []],
])('%s in a run %j leaves a summary that names the job, and no process', async (signal, mode) => {
  const place = sandbox(FILES);
  const run = place.start([...mode, '--speed', '40', 'a.job']);
  await until(() => place.read('reels/00101.tap'));
  // A terminal signals the launcher's whole process group. With no child in it, that comes to the same.
  const children = Object.values(place.json('cluster.json')?.pids ?? {});
  expect(children.map(groupOf)).not.toContain(groupOf(run.child.pid));
  run.child.kill(signal);
  const ended = await run.ended;
  expect(ended.signal).toBe(signal);
  expect(ended.stderr).toContain('gecos: unfinished jobs: 00001');
  expect(ended.stderr).not.toContain('starting it again');
  expect(place.json('summary.json')).toMatchObject({
    failure: `interrupted by ${signal}`,
    jobs: [{ snumb: '00001', outcome: 'unfinished' }],
  });
  expect(place.read('cluster.json')).toBeUndefined();
  expect(place.processes()).toEqual([]);
});

test('Ctrl-C while the cluster is still starting leaves no process', async () => {
  const place = sandbox(FILES);
  const run = place.start(['--cluster', ...SLOWLY]);
  await until(() => place.read('services.log'));
  run.child.kill('SIGINT');
  expect((await run.ended).signal).toBe('SIGINT');
  expect(place.processes()).toEqual([]);
});

test('when the launcher is killed outright, its processes go too, even paused ones', async () => {
  const place = sandbox(FILES);
  const run = place.start(['--cluster', ...SLOWLY]);
  const { pids } = await until(() => place.json('cluster.json'));
  for (const name of ['nats', 'printer']) process.kill(pids[name], 'SIGSTOP');
  run.child.kill('SIGKILL');
  await until(() => place.processes().length === 0);
  expect(place.read('cluster.json')).toBeUndefined();
  expect(await place.run(['a.job'])).toMatchObject({ code: 0 });
});

test('a second installation in a folder is refused, and touches nothing of the first', async () => {
  const place = sandbox(FILES);
  const first = place.start(['--cluster', ...SLOWLY]);
  const cluster = await until(() => place.json('cluster.json'));
  for (const mode of [[], ['--cluster']]) {
    expect(await place.run([...mode, 'a.job'])).toMatchObject({
      code: 2,
      stderr: `gecos: ${place.out}: in use by process ${first.child.pid}; name another folder with --out\n`,
    });
  }
  expect(place.json('cluster.json')).toEqual(cluster);
  expect(place.read('summary.json')).toBeUndefined();
});
