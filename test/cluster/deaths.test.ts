import { statSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { jsonLines, sandbox } from '../support/command.ts';
import { natsServer } from '../support/nats-server.ts';
import { accountingReels } from '../support/reels.ts';
import { printedLines, sampleCards, sampleJob } from '../support/sample-job.ts';
import { until } from '../support/until.ts';

const CARDS = sampleCards(500);
const FILES = { 'a.job': sampleJob(CARDS) };

/** At this pace the printing alone lasts some seconds, so that there is a middle of the job to strike in. */
const PACED = ['--speed', '10', 'a.job'];

const linesSoFar = (place) => printedLines(place.read('PR2.txt')).length;

/** Each record's second word is left out. It is the machine time, which differs between any two runs of a cluster. */
const accounts = (place) =>
  accountingReels(place.out).map(({ records }) => records.map(({ words }) => words.toSpliced(1, 1)));

/** Kills a process of the cluster, and waits for cluster.json to name the next. */
async function killAndAwaitRestart(place, name) {
  const { pids } = place.json('cluster.json');
  process.kill(pids[name], 'SIGKILL');
  expect(linesSoFar(place)).toBeLessThan(CARDS.length);
  await until(() => place.json('cluster.json').pids[name] !== pids[name]);
}

async function expectUndisturbed(place, run) {
  expect(await run.ended).toMatchObject({ code: 0 });
  expect(printedLines(place.read('PR2.txt'))).toEqual(CARDS);
  expect(place.processes()).toEqual([]);
  const calm = sandbox(FILES);
  await calm.run(['a.job']);
  expect(place.read('PR2.txt')).toBe(calm.read('PR2.txt'));
  expect(place.bytes('reels/00101.tap')).toEqual(calm.bytes('reels/00101.tap'));
  expect(accounts(place)).toEqual(accounts(calm));
}

test('nats-server is taken away in mid-job and started again: every line is printed once', async () => {
  const server = await natsServer('--auth', 'sesame');
  const place = sandbox(FILES);
  const run = place.start(['--nats', server.url, ...PACED], { env: { NATS_TOKEN: 'sesame' } });
  await until(() => linesSoFar(place) > 0);
  await server.kill();
  // It stays away until the launcher and every service have found it gone.
  const services = Object.keys(place.json('cluster.json').pids).length;
  await until(() => place.read('services.log').match(/waiting for NATS/g)?.length > services);
  expect(linesSoFar(place)).toBeLessThan(CARDS.length);
  await server.start();
  await expectUndisturbed(place, run);
});

test('the IOC, the server and each device in use are killed three times in one job: nothing is lost or doubled', async () => {
  const place = sandbox(FILES);
  const run = place.start(['--cluster', ...PACED]);
  const stages = [
    [() => place.read('TY1.log'), ['card-reader', 'disc', 'typewriter']],
    [() => place.read('reels/00101.tap'), ['magnetic-tape', 'disc']],
    [() => linesSoFar(place) > 0, ['printer', 'magnetic-tape', 'typewriter']],
  ];
  const { nats, token } = await until(() => place.json('cluster.json'));
  for (const [hasBegun, devices] of stages) {
    await until(hasBegun);
    // The job stands still while the IOC is away, so it outlasts the kills however slow the restarts are.
    for (let round = 0; round < 3; round++) {
      await Promise.all(['ioc', 'nats', ...devices].map((name) => killAndAwaitRestart(place, name)));
    }
    expect(place.json('cluster.json')).toMatchObject({ nats, token });
  }
  await expectUndisturbed(place, run);
  for (const name of ['ioc', 'nats', ...stages.flatMap(([, devices]) => devices)]) {
    const notices = run.captured.stderr.split(`gecos: ${name} was killed by SIGKILL; starting it again`).length - 1;
    expect(notices, name).toBeGreaterThanOrEqual(3);
  }
});

test("a job survives the loss of the processor's server, one of a cluster of three", async () => {
  const clustered = ['--cluster_name', 'three', '--cluster', 'nats://127.0.0.1:-1'];
  const seed = await natsServer(...clustered);
  const [, route] = await until(() => seed.log.match(/Listening for route connections on (\S+)/));
  const joining = [...clustered, '--routes', `nats://${route}`];
  const servers = [seed, await natsServer(...joining), await natsServer(...joining)];
  await until(() => servers.every(({ log }) => log.match(/Route connection created/g)?.length >= 2));
  const place = sandbox(FILES);
  const run = place.start(['--nats', servers.map(({ url }) => url).join(), ...PACED]);
  await until(() => linesSoFar(place) > 0);
  const serversUsed = () =>
    jsonLines(place.read('services.log')).flatMap(({ name, server }) => (name === 'processor' && server) || []);
  await servers.find(({ address }) => address === serversUsed()[0]).kill();
  expect(linesSoFar(place)).toBeLessThan(CARDS.length);
  await expectUndisturbed(place, run);
  expect(new Set(serversUsed()).size).toBe(2);
});

test('the processor is killed ten times in one job, between kills of other services: nothing is lost or doubled', async () => {
  const place = sandbox(FILES);
  const run = place.start(['--cluster', ...PACED]);
  const reelBytes = () => place.read('reels/00101.tap')?.length;
  const stages = [
    [() => place.read('TY1.log')?.includes('00001'), 'card-reader'],
    [() => true, 'disc'],
    [() => place.read('TY1.log').includes('*MNT'), 'typewriter'],
    [() => reelBytes() > 0, 'magnetic-tape'],
    [() => reelBytes() > 20_000, 'ioc'],
    [() => linesSoFar(place) > 0, 'printer'],
    [() => linesSoFar(place) > 50, 'nats'],
    [() => true, 'magnetic-tape'],
    [() => linesSoFar(place) > 150, 'printer'],
    [() => linesSoFar(place) > 200, 'ioc'],
  ];
  await until(() => place.json('cluster.json'));
  for (const [isDue, other] of stages) {
    await until(isDue);
    // The job stands still while the processor is away, so it outlasts the kills however slow the restarts are.
    await Promise.all([killAndAwaitRestart(place, 'processor'), killAndAwaitRestart(place, other)]);
  }
  await expectUndisturbed(place, run);
  expect(run.captured.stderr.match(/gecos: processor was killed by SIGKILL; starting it again/g)).toHaveLength(10);
  expect(run.captured.stderr).not.toContain('cold boot');
});

test('cluster.json is private and names every process, and the token is on no command line and in no log', async () => {
  const place = sandbox(FILES);
  place.start(['--cluster', '--speed', '1', 'a.job']);
  const { nats, token, pids } = await until(() => place.json('cluster.json'));
  expect(statSync(join(place.out, 'cluster.json')).mode & 0o777).toBe(0o600);
  expect(nats).toMatch(/^nats:\/\/127\.0\.0\.1:\d+$/);
  const names = ['card-reader', 'disc', 'ioc', 'magnetic-tape', 'nats', 'printer', 'processor', 'typewriter'];
  expect(Object.keys(pids)).toEqual(expect.arrayContaining(names));
  for (const pid of Object.values(pids)) process.kill(pid, 0);
  expect(place.processes().length).toBeGreaterThan(names.length);
  expect(place.processes().join('\n') + place.read('services.log')).not.toContain(token);

  const stranger = await sandbox(FILES).run(['--nats', nats, 'a.job']);
  expect(stranger).toMatchObject({ code: 3, stderr: expect.stringMatching(/cannot reach.*authorization violation/) });
  const twin = await sandbox(FILES).run(['--nats', nats, 'a.job'], { env: { NATS_TOKEN: token } });
  expect(twin).toMatchObject({ code: 3, stderr: expect.stringContaining('site default is already running') });
});
