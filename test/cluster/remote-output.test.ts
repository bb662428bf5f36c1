// `gecos remote` lets the site give a listing up only when the listing has arrived somewhere.

import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { expect, inject, test } from 'vitest';
import { sandbox, startGecos } from '../support/command.ts';
import { job } from '../support/machine.ts';
import { sampleCards } from '../support/sample-job.ts';

const list = (snumb, cards) => job(snumb, '$ CONVER', '$ SYSOUT OT', '$ DATA IN', cards);

const FILES = {
  'one.job': list('ONE', ['FIRST']),
  'two.job': list('TWO', ['SECOND']) + list('THREE', ['THIRD']),
  'bad.job': job('BAD', '$ NONSENSE'),
  'long.job': list('LONG', sampleCards(12_000)),
  'many.job': Array.from({ length: 140 }, (_, n) => job(`${n + 1}`)).join(''),
};

const KEPT = (jobs, station = 'AB') =>
  `gecos: the site keeps the output of ${jobs}; --station ${station} --output fetches it\n`;

const snumbsIn = (paper) => [...paper.matchAll(/^SNUMB (\w+) /gm)].map(([, snumb]) => snumb);
const paperOf = async (...decks) => (await sandbox(FILES).run(decks)).stdout;

async function site() {
  const place = sandbox(FILES);
  await place.up(['--embedded']);
  const start = (...args) => startGecos(['remote', '--out', place.out, ...args], { cwd: place.dir });
  const ab = (...args) => start('--station', 'AB', ...args).ended;
  /** Station AB, with a shell's pipe or redirection after it. It fails unless the station's exit code is 0. */
  const shell = (args, rest) => {
    const script = `set -o pipefail; "$0" "$1" remote --out out --station AB ${args} ${rest}`;
    return promisify(execFile)('bash', ['-c', script, process.execPath, inject('gecos')], { cwd: place.dir });
  };
  return { place, start, ab, shell };
}

test('each quiet call tells of its own jobs alone, and --output then gets all their listings once', async () => {
  const { ab } = await site();
  expect(await ab('--quiet', 'bad.job')).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/^bad\.job:3: .*\n$/),
  });
  expect(await ab('--quiet', 'one.job', 'two.job')).toMatchObject({ code: 0, stdout: '', stderr: '' });
  expect(await ab('one.job')).toMatchObject({ code: 0, stdout: await paperOf('one.job'), stderr: '' });
  expect(await ab('--output', '--quiet')).toMatchObject({ code: 1, stdout: '' });
  expect(await ab('--output')).toMatchObject({ code: 1, stdout: await paperOf('bad.job', 'one.job', 'two.job') });
  expect(await ab('--output')).toMatchObject({ code: 0, stdout: '' });
});

test('a random station ID is told, even with --quiet, and with --json, which also has it in the summary', async () => {
  const { start } = await site();
  const quiet = await start('--quiet', 'one.job').ended;
  const [, id] = /--station (..)/.exec(quiet.stderr);
  expect(quiet).toMatchObject({ code: 0, stderr: KEPT('1 job', id) });
  const json = await start('--quiet', '--json', 'two.job').ended;
  const { station, kept, jobs } = JSON.parse(json.stdout);
  expect([json.stderr, kept, jobs.map(({ outcome }) => outcome)]).toEqual([
    KEPT('2 jobs', station),
    2,
    ['normal', 'normal'],
  ]);
  expect(snumbsIn((await start('--station', id, '--output').ended).stdout)).toEqual(['ONE']);
  expect(snumbsIn((await start('--station', station, '--output').ended).stdout)).toEqual(['TWO', 'THREE']);
});

test('more quiet jobs than the site has room for all come out later, in their order', async () => {
  const { ab } = await site();
  expect(await ab('--quiet', 'many.job')).toMatchObject({ code: 0, stderr: '' });
  expect(await ab('--quiet', 'one.job')).toMatchObject({ code: 0, stderr: '' });
  expect(await ab('--output')).toMatchObject({ code: 0, stdout: await paperOf('many.job', 'one.job') });
});

test.each([
  ['has gone', '| true'],
  ['takes one line', '| head -1'],
])('listings stay at the site if the reader of a pipe %s', async (_name, rest) => {
  const { ab, shell } = await site();
  await ab('--quiet', 'one.job');
  expect((await shell('two.job', rest)).stderr).toBe(KEPT('2 jobs'));
  expect((await shell('--output', rest)).stderr).toContain(KEPT('3 jobs'));
  expect(await ab('--output')).toMatchObject({ code: 0, stdout: await paperOf('one.job', 'two.job') });
});

test('a reader that waits for the command to end holds nothing up, and the listing is kept', async () => {
  const { ab, shell } = await site();
  const { stdout, stderr } = await shell('one.job', '> >(mkfifo ended; cat ended -); echo -n >ended');
  expect([snumbsIn(stdout), stderr]).toEqual([['ONE'], KEPT('1 job')]);
  expect(snumbsIn((await ab('--output')).stdout)).toEqual(['ONE']);
});

test('listings that a pipe or a file has taken are given up', async () => {
  const { ab, shell } = await site();
  expect(await shell('two.job', '| cat')).toEqual({ stdout: await paperOf('two.job'), stderr: '' });
  await shell('one.job', '>one.txt');
  expect((await ab('--status')).stdout).toBe('NO JOBS\n');
});

test.each([
  ['Ctrl-C', (child) => child.kill('SIGINT'), { signal: 'SIGINT' }],
  ['a closed socket', (child) => child.stdout.destroy(), { code: 0 }],
])('%s in mid-write leaves the whole listing at the site', async (_name, cut, ending) => {
  const { start, ab } = await site();
  const { child, ended } = start('--station', 'AB', 'long.job');
  child.on('exit', () => child.stdout.destroy());
  child.stdout.once('data', () => child.stdout.pause() && cut(child));
  expect(await ended).toMatchObject({ ...ending, stderr: expect.stringContaining('--station AB --output') });
  expect((await ab('--output')).stdout === (await paperOf('long.job'))).toBe(true);
});
