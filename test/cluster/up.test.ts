// An installation that stays up, and its clients.

import { once } from 'node:events';
import { readdirSync, rmSync, statSync } from 'node:fs';
import { connect } from 'node:net';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { describe, expect, test } from 'vitest';
import { jsonLines, sandbox, startGecos } from '../support/command.ts';
import { natsServer } from '../support/nats-server.ts';
import { accountingReels } from '../support/reels.ts';
import { printedLines, sampleCards, sampleJob } from '../support/sample-job.ts';
import { until } from '../support/until.ts';

const FILES = {
  'a.job': sampleJob(['CARD OF ALICE'], { snumb: 'A', reel: 'RA' }),
  'b.job': sampleJob([`${'CARD OF BOB'.padEnd(80)}CUT`], { snumb: 'B', reel: 'RB' }),
  'bad.job': '$ SNUMB C\n$ IDENT A,B\n$ NONSENSE\n$ ENDJOB\n',
};

const outcomes = ({ jobs }) => jobs.map((job) => `${job.snumb} ${job.outcome}`).sort();

/** Under a manual operator, the job gets no further than asking for its reel. */
async function submitAndStick(place, start = () => place.submit(['a.job'])) {
  const submit = start();
  await until(() => submit.captured.stderr.includes('*MNT MT1 RA'));
  return submit;
}

describe.each([
  ['a cluster', [], 'SIGINT'],
  ['embedded', ['--embedded'], 'SIGHUP'],
])('%s', (_name, mode, signal) => {
  test(`clients at once each get their own, and ${signal} leaves the accounts and a summary of all`, async () => {
    // Too long for the path of a socket.
    const place = sandbox(FILES, 'o'.repeat(120));
    const up = await place.up(mode, { input: 'time\n' });
    const [a, b, bad] = await Promise.all(
      [['a.job'], ['--cut', 'b.job'], ['--json', 'bad.job']].map((args) => place.submit(args).ended),
    );
    expect([a, b].map(({ code, stdout }) => [code, stdout.match(/CARD OF \w+/g)])).toEqual([
      [0, ['CARD OF ALICE']],
      [0, ['CARD OF BOB']],
    ]);
    expect(bad).toMatchObject({ code: 1, stderr: expect.stringMatching(/^bad\.job:3:.*NONSENSE/m) });
    expect(outcomes(JSON.parse(bad.stdout))).toEqual(['C rejected']);
    expect(place.read('summary.json')).toBeUndefined();

    const desk = await place.console([], { input: `\x1b[2J\n${'X'.repeat(9000)}\nstatus\n` }).ended;
    expect(desk).toMatchObject({ code: 0, stdout: expect.stringMatching(/\*FIN A\n.*> STATUS\nNO JOBS\n/s) });
    expect(desk.stderr).toMatch(/^gecos: TY1: '\\u\{1b\}' in column 1 .*\ngecos: TY1: .*too long\n$/);

    expect(await up.stop(signal)).toMatchObject({
      code: 0,
      stdout: '',
      stderr: expect.stringContaining('> TIME\nUP '),
    });
    expect(outcomes(place.json('summary.json'))).toEqual(['A normal', 'B normal', 'C rejected']);
    expect(place.json('summary.json').failure).toBeUndefined();
    const ended = accountingReels(place.out)[0].records.filter((record) => record.source === 1);
    expect(ended.map((record) => record.name)).toEqual(expect.arrayContaining(['A', 'B']));
    expect([place.read('cluster.json'), place.processes()]).toEqual([undefined, []]);
  });

  test('clients are told when it stops, when it is killed, and when it is not there', async () => {
    const place = sandbox(FILES);
    let up = await place.up([...mode, '--operator', 'manual']);
    const desk = place.console([], { input: null });
    let submit = await submitAndStick(place);
    await until(() => desk.captured.stdout.includes('*MNT MT1 RA'));
    expect(await up.stop()).toMatchObject({ code: 0, stderr: expect.stringContaining('unfinished jobs: A (a.job:1)') });
    expect(await submit.ended).toMatchObject({ code: 3, stderr: expect.stringMatching(/jobs: A .*was stopped\n$/s) });
    expect(await desk.ended).toMatchObject({ code: 0, stderr: 'gecos: the installation was stopped\n' });
    expect(outcomes(place.json('summary.json'))).toEqual(['A unfinished']);

    rmSync(place.out, { recursive: true });
    up = await place.up([...mode, '--operator', 'manual']);
    submit = await submitAndStick(place);
    await up.stop('SIGKILL');
    expect(await submit.ended).toMatchObject({ code: 3, stderr: expect.stringMatching(/has died\n$/) });
    await until(() => place.processes().length === 0);
    expect(place.read('cluster.json')).toBeUndefined();
    expect(await place.submit(['a.job']).ended).toMatchObject({
      code: 3,
      stderr: expect.stringContaining('no installation is running'),
    });
  });
});

test('a manual operator mounts a reel, clears a jam and switches the accounts, and each record is there once', async () => {
  const cards = sampleCards(100);
  const plan = 'faults: [{ target: PR2, kind: attention }]';
  const place = sandbox({ ...FILES, 'first.job': sampleJob(cards), 'plan.yaml': plan });
  const up = await place.up(['--operator', 'manual', '--faults', 'plan.yaml']);
  const desk = place.console([], { input: null });
  const answer = async (text, line) => {
    await until(() => desk.captured.stdout.includes(text));
    desk.child.stdin.write(`${line}\n`);
  };

  const first = place.submit(['first.job']);
  await answer('*MNT MT1 00101', 'mount mt1');
  await answer('*ERR PR2 PRT OUT OF PAPER', 'ready pr2');
  expect((await first.ended).code).toBe(0);
  expect(printedLines(place.read('PR2.txt'))).toEqual(cards);
  await answer('*DMT MT1 00101', 'switch');
  await answer('*MNT MT1 ACCT', 'mount mt1');
  await answer('*RDY MT1 ACCT2', 'mount mt2 ra');
  await until(() => desk.captured.stdout.includes('MT2 HAS RA'));
  desk.child.stdin.end();
  expect((await desk.ended).code).toBe(0);
  expect(await place.submit(['--quiet', 'a.job']).ended).toMatchObject({ code: 0, stdout: '', stderr: '' });
  expect((await up.stop()).code).toBe(0);

  const { stdout } = await place.gecos('accounting', '--json', 'out/reels/ACCT1.tap', 'out/reels/ACCT2.tap');
  const records = jsonLines(stdout).map(
    ({ reel, source, snumb, unit }) => `${reel.at(-5)}: ${source} ${snumb ?? unit}`,
  );
  expect(records).toEqual(['1: 5 00001', '1: 3 PR2', '1: 1 00001', '1: 2 00001', '2: 5 A', '2: 1 A', '2: 2 A']);
});

test('a client with only the server and the site finds the installation, and hears of its silence', async () => {
  const server = await natsServer();
  const place = sandbox(FILES);
  const site = (await place.gecos('site')).stdout.replace('name: default', 'name: annex');
  const far = sandbox({ ...FILES, 'room.yaml': site });
  const up = await place.up(['--nats', server.url, '--site', join(far.dir, 'room.yaml'), '--operator', 'manual']);
  const [stranger, submit] = await Promise.all([
    far.gecos('submit', '--nats', server.url, 'a.job'),
    submitAndStick(far, () =>
      startGecos(['submit', '--site', 'room.yaml', 'a.job'], { cwd: far.dir, env: { NATS_URL: server.url } }),
    ),
  ]);
  expect(stranger).toMatchObject({ code: 3, stderr: expect.stringContaining('no installation of site default') });

  for (const pid of [up.child.pid, place.json('cluster.json').pids.processor]) process.kill(pid, 'SIGKILL');
  expect(await submit.ended).toMatchObject({ code: 3, stderr: expect.stringContaining('has not answered') });
});

test('the control socket is private, drops what is malformed, and goes with the installation', async () => {
  const place = sandbox();
  const up = await place.up(['--embedded']);
  const { door } = place.json('cluster.json');
  expect(statSync(door).mode & 0o777).toBe(0o600);
  const socket = connect(door);
  const ask = (number, question) => `processor.deck ${JSON.stringify({ v: 1, client: 'c', number, question })}\n`;
  socket.write(`\nnonsense\nprocessor.deck {\n${ask(1, { deck: 'd', from: -1 })}${ask(2, { deck: 'd', from: 0 })}`);
  for await (const line of createInterface({ input: socket })) {
    if (line.startsWith('news ')) continue;
    expect(line).toMatch(/^client\.c\.processor\.deck \{"v":1,"number":2,"reply":/);
    break;
  }
  const closed = once(socket.resume(), 'close');
  expect((await up.stop()).code).toBe(0);
  await closed;
  expect(readdirSync(place.out)).not.toContain('.cluster');
});

test.each([
  [['--embedded'], 'SIGTERM'],
  [['--embedded'], 'SIGKILL'],
  [[], 'SIGTERM'],
])('up %j, whose folder was made anew for another, leaves that alone at %s', async (mode, signal) => {
  const place = sandbox(FILES);
  const old = await place.up(mode);
  expect((await place.submit(['a.job']).ended).code).toBe(0);
  rmSync(place.out, { recursive: true });
  const next = await place.up(['--embedded']);
  const isReaping = (line) => line.includes(`launcher-${old.child.pid}`);
  expect(place.processes().some(isReaping)).toBe(true);

  const { code, stderr } = await old.stop(signal);
  if (signal === 'SIGTERM') expect([code, stderr]).toEqual([3, expect.stringContaining('removed while in use')]);
  await until(() => !place.processes().some(isReaping));
  expect(place.read('summary.json')).toBeUndefined();
  expect(await place.submit(['a.job']).ended).toMatchObject({ code: 0, stdout: expect.stringContaining('ALICE') });
  expect((await next.stop()).code).toBe(0);
  expect(place.read('services.log')).toBeUndefined();
});

test('an old installation writes no accounts on the reel of a run that has had its folder since', async () => {
  const place = sandbox(FILES);
  const old = await place.up(['--embedded']);
  await place.submit(['bad.job']).ended;
  rmSync(place.out, { recursive: true });
  await place.run(['a.job']);
  const reels = () => readdirSync(join(place.out, 'reels')).map((name) => [name, place.bytes(`reels/${name}`)]);
  const before = reels();
  expect((await old.stop()).code).toBe(3);
  expect(reels()).toEqual(before);
});
