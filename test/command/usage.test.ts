import {
  closeSync,
  existsSync,
  linkSync,
  mkdirSync,
  openSync,
  readFileSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { sandbox, startGecos } from '../support/command.ts';
import { job } from '../support/machine.ts';
import { sampleJob } from '../support/sample-job.ts';
import { until } from '../support/until.ts';

const FILES = {
  'a.job': sampleJob(['CARD']),
  'bad.yaml': 'subsystems: []\ncorek: 64\n',
  'plan.yaml': 'faults:\n  - { target: printer, kind: bad-icm }\n',
};
const COMMANDS = ['run', 'up', 'page', 'submit', 'console', 'status', 'service', 'tape', 'accounting', 'seek', 'site'];

test.each([[[]], ...COMMANDS.map((name) => [[name]])])('gecos %j --help gives an example', async (command) => {
  const { code, stdout } = await startGecos([...command, '--help']).ended;
  expect(code).toBe(0);
  expect(stdout).toMatch(new RegExp(`^Examples?:\\n .*gecos ${command}`, 'm'));
});

test("--version gives the package's", async () => {
  const { version } = JSON.parse(readFileSync(new URL('../../package.json', import.meta.url), 'utf8'));
  expect(await startGecos(['--version']).ended).toMatchObject({ code: 0, stdout: `${version}\n` });
});

test.each([
  ['rnu a.job', "unknown command 'rnu'"],
  ['run', "missing required argument 'deck'"],
  ['run --clutser a.job', "unknown option '--clutser'"],
  ['run a.job missing.job', 'missing.job: no such file or directory'],
  ['run .', '.: it is a folder, not a file'],
  ['run /dev/zero', 'a deck must be a file or a pipe'],
  ['run --site bad.yaml a.job', 'bad.yaml:2:1: unrecognized key: "corek"'],
  ['run --site missing.yaml a.job', 'missing.yaml: no such file or directory'],
  ['run --speed 1001 a.job', '--speed 1001: use max, or a number from 0.001 to 1000,'],
  ['run --speed fast a.job', '--speed fast: use max'],
  ['run --mount PR2=a.job a.job', 'a printer takes no file'],
  ['run --cluster --mount CR2=missing.txt a.job', 'missing.txt: no such file or directory'],
  ['run --out a.job a.job', 'a.job: it is a file, not a folder'],
  ['run --nats http://127.0.0.1:1 a.job', 'is not a NATS URL'],
  ['run --faults plan.yaml a.job', "plan.yaml:2:30: faults[0].kind: printer cannot have 'bad-icm'"],
  ['up --seed 1.5', '--seed 1.5: use a whole number from 0'],
  ['run --seed 7 a.job', '--seed is for a plan; name one with --faults'],
  ...['run a.job', 'run --cluster a.job', 'up', 'device a.job'].map((line) => [
    `${line} --creds a.job`,
    '--creds is for a server that runs already; name one with --nats',
  ]),
  ['up --embedded --creds a.job', 'cannot be used with'],
  ['up --operator robot', 'automatic, manual'],
  ['up --embedded --nats 127.0.0.1:1', 'cannot be used with'],
  ['submit missing.job', 'missing.job: no such file or directory'],
  ...['run a.job', 'submit a.job', 'remote a.job', 'console', 'fault PR2 busy', 'device a.job', 'chaos'].map((line) => [
    `${line} --out=`,
    '--out needs the name of a folder',
  ]),
  ['run --trace - a.job', 'which may be /dev/stdout'],
  ['run --mount 00101=n.tap,ring --trace ./n.tap a.job', 'the run has another use for that file'],
  ['run --out . --trace PR2.txt a.job', 'the run has another use for that file'],
  ['run --out . --trace summary.json a.job', 'the run has another use for that file'],
  ['run --out /proc/none a.job', '/proc/none: no such file or directory'],
  ['run --trace /proc/none/t.json a.job', '/proc/none/t.json: no such file or directory'],
  ['tape missing.tap', 'missing.tap: no such file or directory'],
  ['tape --tracks 8 a.job', '7, 9'],
  ['accounting .', '.: it is a folder, not a file'],
  ['seek disc link 960', 'from 0 to 959'],
  ['seek disc link 240 --modules 1', 'from 0 to 239'],
  ['seek disc llink 0 8', 'from 0 to 7'],
  ['seek drum diagnostic 3', 'from 0 to 2'],
  ['seek disc link 0 --modules 5', 'from 1 to 4'],
  ['service laser', 'magnetic-tape'],
  ['service printer', '--nats or in NATS_URL'],
  ['site --site bad.yaml', 'bad.yaml:2:1: '],
])('gecos %s gives one line and exit 2, before anything is started', async (line, cause) => {
  const { dir } = sandbox(FILES);
  const { code, stdout, stderr } = await startGecos(line.split(' '), { cwd: dir }).ended;
  expect({ code, stdout }).toEqual({ code: 2, stdout: '' });
  expect(stderr).toMatch(/^gecos: .*\n$/);
  expect(stderr).toContain(cause);
  expect(existsSync(join(dir, 'gecos-out'))).toBe(false);
});

test.each(['kept.tap', './kept.tap', 'hard.tap', 'soft.tap'])(
  'a reel with no ring is not written as %s',
  async (name) => {
    const copy = job('1', '$ CONVER', '$ TAPE IN,X1D,,A', '$ TAPE OT,X2D,,B');
    const { dir, run } = sandbox({ 'copy.job': copy, 'kept.tap': Buffer.alloc(12) });
    linkSync(join(dir, 'kept.tap'), join(dir, 'hard.tap'));
    symlinkSync('kept.tap', join(dir, 'soft.tap'));
    const { code, stderr } = await run(['--mount', 'A=kept.tap', '--mount', `B=${name},ring`, 'copy.job']);
    expect([code, stderr]).toEqual([1, expect.stringContaining('abort MT')]);
    expect(readFileSync(join(dir, 'kept.tap'))).toEqual(Buffer.alloc(12));
  },
);

test('a file in the folder is refused as a mount only if a unit would move it', async () => {
  const { run } = sandbox({ ...FILES, 'MT1.tap': '', 'PR2.txt': 'CARD' }, '.');
  expect((await run(['--mount', 'CR2=PR2.txt', 'a.job'])).stderr).toContain('would move the file aside');
  expect((await run(['--mount', 'A=MT1.tap', 'a.job'])).code).toBe(0);
});

test('gecos trace reads standard input', async () => {
  const { dir, run, gecos } = sandbox(FILES);
  await run(['--trace', 't.json', 'a.job']);
  const { stdout } = await startGecos(['trace', '-'], { input: readFileSync(join(dir, 't.json')) }).ended;
  expect(stdout).toContain('STRET');
  expect(stdout).toBe((await gecos('trace', 't.json')).stdout);
});

test('a run that is refused leaves no trace file', async () => {
  const { dir, run } = sandbox();
  expect((await run(['--trace', 't.json', 'missing.job'])).code).toBe(2);
  expect(existsSync(join(dir, 't.json'))).toBe(false);
});

test.each([[[]], [['--json']]])('what gecos site %j prints is a site that runs as the default does', async (flags) => {
  const place = sandbox(FILES);
  writeFileSync(join(place.dir, 'room'), (await startGecos(['site', ...flags]).ended).stdout);
  const result = await place.run(['--site', 'room', 'a.job']);
  expect(result.code).toBe(0);
  expect(result).toEqual(await sandbox(FILES).run(['a.job']));
});

test.each([
  ['run --cluster a.job', /^gecos: gecos-out\/cluster\.json: /],
  ['up --embedded', /^gecos: gecos-out\/cluster\.json: /],
  ['chaos --seeds 1 --cluster', /^gecos: missing: no such file or directory; name another folder in TMPDIR\n$/],
])('gecos %s names the file that it cannot make, and shows no stack', async (line, message) => {
  const { dir } = sandbox(FILES);
  mkdirSync(join(dir, 'gecos-out/cluster.json'), { recursive: true });
  const { code, stderr } = await startGecos(line.split(' '), { cwd: dir, env: { TMPDIR: 'missing' } }).ended;
  expect(code).toBe(3);
  expect(stderr.match(/^gecos: (?!decks not read).*\n/m)[0]).toMatch(message);
  expect(stderr).not.toMatch(/^\s+at /m);
});

test('an input with no end of line is refused by console, and up stays up', async () => {
  const place = sandbox(FILES);
  const zeros = openSync('/dev/zero', 'r');
  onTestFinished(() => closeSync(zeros));
  const endless = { stdio: [zeros, 'pipe', 'pipe'] };
  const refusal = 'gecos: stdin: a line has no end within 64 MiB, so this is not text\n';
  const up = await place.up(['--embedded', '--quiet'], endless);
  await until(() => up.captured.stderr);
  expect(await place.console([], endless).ended).toMatchObject({ code: 2, stderr: refusal });
  expect(await up.stop()).toMatchObject({ code: 0, stderr: refusal });
});
