import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { jsonLines, sandbox, startGecos } from '../support/command.ts';
import { temporaryFolder } from '../support/folders.ts';
import { readXml } from '../support/junit.ts';
import { natsServer } from '../support/nats-server.ts';
import { example, runText, service } from './support.ts';

test('it shows each line and what came of it, and leaves no files behind', async () => {
  const { dir } = sandbox({ 'x.bench': 'unit CR1\ndeck "HELLO"\nRCD 1 word # the only card\nexpect last batch' });
  const TMPDIR = temporaryFolder();
  const { code, stdout } = await startGecos(['device', 'x.bench'], { cwd: dir, env: { TMPDIR } }).ended;
  expect(code).toBe(0);
  expect(stdout.split('\n')).toEqual([
    '   2  deck "HELLO"',
    '   3  RCD 1 word',
    '        last batch (02/05), words 1, took 66.667 ms',
    '        302543434620 "HELLO"',
    '   4  expect last batch',
    'CR1 passed, in 66.667 ms of machine time',
    '',
  ]);
  expect([readdirSync(dir), readdirSync(TMPDIR)]).toEqual([['x.bench'], []]);
});

test('a failed expectation is exit code 1', async () => {
  const { code, stdout, stderr } = await runText('unit CR1\nread decimal\nexpect ready', '--json');
  const message = 'x.bench:3: expected ready; got hopper empty (02/01), refused, residue 1';
  expect([code, stderr]).toEqual([1, `gecos: ${message}\n`]);
  expect(JSON.parse(stdout)).toMatchObject({ outcome: 'failed', message, steps: [{ line: 2, answer: { major: 2 } }] });
});

test('a mistake in the last line is exit code 2, and nothing runs', async () => {
  const place = sandbox({ 'x.bench': 'unit PR1\nprint "A"\nprnt "B"' });
  const { code, stdout, stderr } = await place.gecos('device', 'x.bench', '--out', place.out);
  expect([code, stdout, existsSync(place.out)]).toEqual([2, '', false]);
  expect(stderr).toMatch(/^gecos: x.bench:3:1: 'prnt' means nothing to a printer; its commands are print, /);
});

test('a file that the script names and that is missing is exit code 2', async () => {
  expect(await runText('\nunit PT1 with "none.ptp"')).toMatchObject({
    code: 2,
    stderr: 'gecos: x.bench:2: none.ptp: no such file or directory\n',
  });
});

test.each([
  ['OLD=.,ring', '.: it is a folder, not a file'],
  ['OLD=/dev/null,ring', 'only a plain file can be mounted'],
  ['OLD=nowhere/new.tap,ring', 'nowhere/new.tap: no such file or directory'],
  ['OLD=x.bench,rign', ',rign is not one of'],
])('--mount %s is refused as gecos run refuses it', async (mount, cause) => {
  const ended = await runText('unit MT1', '--mount', mount);
  expect(ended).toMatchObject({ code: 2, stderr: expect.stringContaining(cause) });
});

test('a connect that gets no answer is exit code 3', async () => {
  expect(await runText('unit PR1\nfault lost-interrupt\nprint "A"', '--quiet')).toMatchObject({
    code: 3,
    stdout: '',
    stderr: 'gecos: x.bench:3: PR1 does not answer connect 1\n',
  });
});

test("a script's text is shown on a terminal, and not obeyed", async () => {
  const { code, stdout, stderr } = await runText('unit CR1\ndeck "\x1b[2J"\nRCD\nexpect cause "\x07"');
  expect(code).toBe(1);
  expect(stdout).toContain('deck "\\u{1b}[2J"');
  expect((stdout + stderr).replaceAll('\n', '')).not.toMatch(/\p{Cc}/u);
});

test('--site gives the unit, and --mount a reel', async () => {
  const place = sandbox({
    'x.bench':
      'unit TAPE7\nmount OLD\nexpect special\nREQS\nexpect 00/03\nRTB\nexpect data "HELLO!"\nWEF\nexpect write protected, reel "HELLO!"',
    'old.tap': Buffer.from([6, 0, 0, 0, 0o30, 0o25, 0o43, 0o43, 0o46, 0o77, 6, 0, 0, 0]),
    'site.yaml': JSON.stringify({
      subsystems: ['typewriter', 'card-reader', 'printer', 'disc', 'magnetic-tape'].map((type, channel) => ({
        type,
        channels: [{ channel }],
        units: [{ name: `TAPE${channel + 3}` }],
      })),
    }),
  });
  const args = ['--site', 'site.yaml', '--mount', 'OLD=old.tap,7track'];
  expect(await place.gecos('device', 'x.bench', ...args)).toMatchObject({ code: 0, stderr: '' });
});

test('a device in another process cannot be restarted', async () => {
  const { url } = await natsServer();
  const { code, stderr } = await runText('unit PR1\nrestart', '--nats', url);
  expect(code).toBe(2);
  expect(stderr).toMatch(/x.bench:2:1: cannot restart PR1: it is in another process/);
});

test('a server with no such device is exit code 3', async () => {
  const { url } = await natsServer();
  expect(await runText('unit PR1', '--nats', url)).toMatchObject({
    code: 3,
    stderr: 'gecos: PR1 does not answer the roll call; is a printer service of site default on that server?\n',
  });
});

test('it does not take a unit from a live processor', async () => {
  const { url } = await natsServer();
  const place = sandbox();
  await Promise.all(['printer', 'processor'].map((name) => service(name, url, place.out)));
  const { code, stderr } = await place.gecos('device', '--nats', url, example('printer'));
  expect(code).toBe(2);
  expect(stderr).toMatch(/PR2 belongs to the processor that is running site default/);
  expect(place.read('PR2.txt')).toBeUndefined();
});

const SEVERAL = {
  'a.bench': 'unit MT1\nmount T\nWTB "A"',
  'b.bench': 'unit PR1\nfault lost-interrupt\nprint "A"',
  '<c>.bench': 'unit PR1\nprint "A"\nexpect out of paper',
  'a.txt': 'unit MT1\nmount T\nRTB\nexpect blank tape',
};

test('several scripts all run, each in a folder of its own, and give the highest exit code', async () => {
  const place = sandbox(SEVERAL);
  const { code, stdout } = await place.gecos('device', ...Object.keys(SEVERAL), '--out=out', '--junit=ci/r.xml');
  expect(code).toBe(3);
  expect(stdout).toMatch(/^a.bench\n {3}2 {2}mount T\n.*\n\n2 of 4 scripts passed; failed: b.bench, <c>.bench\n$/s);
  expect(readdirSync(place.out).sort()).toEqual(['<c>', 'a', 'a-2', 'b']);
  const printed = { tag: 'system-out', text: expect.stringMatching(/^ {3}2 {2}/) };
  expect(readXml(join(place.dir, 'ci/r.xml')).children[0].children).toMatchObject([
    { name: 'a.bench', children: [printed] },
    { name: 'b.bench', children: [{ tag: 'failure', message: 'b.bench:3: PR1 does not answer connect 1' }, printed] },
    { name: '<c>.bench', children: [{ tag: 'failure' }, printed] },
    { name: 'a.txt', children: [printed] },
  ]);
});

test('--json gives a line for each script', async () => {
  const { code, stdout } = await sandbox(SEVERAL).gecos('device', '--json', '<c>.bench', 'a.bench');
  expect([code, jsonLines(stdout).map((it) => it.outcome)]).toEqual([1, ['failed', 'passed']]);
});

test('a mistake in one script runs none, and the report says so', async () => {
  const place = sandbox({ ...SEVERAL, 'x.bench': 'unit PR9' });
  expect(await place.gecos('device', 'a.bench', 'x.bench', '--junit=r.xml')).toMatchObject({ code: 2, stdout: '' });
  expect(readXml(join(place.dir, 'r.xml')).children[0].children).toMatchObject([
    { children: [{ tag: 'skipped' }] },
    { children: [{ tag: 'failure', message: expect.stringMatching(/^x.bench:1:6: /) }] },
  ]);
});
