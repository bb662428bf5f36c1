// `gecos verify` on commands that misbehave, and its reports.

import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import type { VerifyResult } from '@gecos/verify';
import { expect, test } from 'vitest';
import { sandbox, startGecos } from '../support/command.ts';
import { temporaryFolder } from '../support/folders.ts';
import { readXml } from '../support/junit.ts';
import { until } from '../support/until.ts';
import { DOUBLES_ON_A_REPEAT } from './bugs.ts';
import { type Change, copyDevice } from './devices.ts';

const [STARTS, ROLL_CALL, MOVES] = [
  'the command starts and subscribes for all its units',
  'every unit answers the roll call',
  'a connect moves its records once',
];
/** A terminal would clear its screen, ring, set its title and reverse the text. */
const ESCAPES = String.raw`\x1b[2J\x07\x1b]0;x\x9b\u202e\x00`;
const UNPRINTABLE = /(?!\n)[\p{Cc}\p{Cf}]/u;

/** The punch runs this Python when it gets a connect. */
const atConnect = (python: string): Change => [
  '    def on_command(self, command):\n',
  `    def on_command(self, command):\n        ${python}\n`,
];

/**
 * Judges a shell command, or a changed punch, that starts two children first. One leaves the process group, on the system
 * where such a child can be found. All have the sandbox's folder in their command lines.
 */
function start(device: string | Change, ...args: string[]) {
  const { dir, processes } = sandbox();
  const TMPDIR = temporaryFolder();
  const child = `sh -c 'sleep 100; : ${dir}' &`;
  const children = process.platform === 'linux' ? `${child} setsid ${child}` : child;
  const own = typeof device === 'string' ? device : copyDevice('card-punch', dir, [device]);
  const command = `${children} echo LAST WORDS; touch started; ${own}`;
  const running = startGecos(['verify', 'card-punch', '--command', command, ...args], { cwd: dir, env: { TMPDIR } });
  return { ...running, dir, leftovers: () => [...processes(), ...readdirSync(TMPDIR)] };
}

test.each<[string, string | Change, string, RegExp]>([
  ['does not exist', 'no-such-program', STARTS, /ended with exit code 127; .*not found/],
  ['ends at once', 'true', STARTS, /ended with exit code 0/],
  ['never subscribes', 'sleep 100', STARTS, /did not subscribe to gecos.default.unit.CP1.control within 3 s/],
  ['gives no token', ["os.environ['NATS_TOKEN']", "''"], STARTS, /did not give NATS_TOKEN/],
  [
    'ignores the roll call',
    ['self.send("processor.report", "present")', 'pass'],
    ROLL_CALL,
    /roll call of CP1 within 3 s/,
  ],
  ['exits at a connect', atConnect('sys.exit("GIVING UP")'), MOVES, /exit code 1; .*GIVING UP/],
  ['hangs at a connect', atConnect('time.sleep(100)'), MOVES, /did not answer a roll call of CP1 within 3 s/],
  ['hangs up', atConnect('server.close(); time.sleep(100)'), MOVES, /did not answer a roll call of CP1/],
  ['floods the bus', atConnect('while True: publish("x", {})'), MOVES, /flooded the bus/],
  [
    'floods its socket with pings',
    atConnect('while True: server.sendall(b"PING\\r\\n" * 1000)'),
    MOVES,
    /did not answer/,
  ],
  ['floods its standard error', atConnect('while True: print("LAST WORDS " * 1000)'), MOVES, /did not answer/],
  ['does not speak NATS', atConnect('server.sendall(b"HELLO\\r\\n")'), MOVES, /"HELLO", which NATS does not take/],
  ['sends rubbish', atConnect('publish("ioc.status", {"v": 1, "kind": 1})'), MOVES, /malformed ioc.status/],
  ['sends too much at once', atConnect('publish("ioc.status", "x" * 2**20)'), MOVES, /over 1 MiB/],
])('a command that %s fails with its last lines, and leaves nothing', async (_what, device, name, message) => {
  const { ended, leftovers } = start(device, '--json', '--timeout=3', `--rule=${MOVES}`);
  const { code, stdout } = await ended;
  const { outcome, rules }: VerifyResult = JSON.parse(stdout);
  const failure = rules.find((it) => it.outcome === 'failed');
  expect([code, outcome, failure]).toMatchObject([1, 'failed', { name, message: expect.stringMatching(message) }]);
  expect(failure?.stderr?.join()).toContain('LAST WORDS');
  expect(stdout.length).toBeLessThan(10_000);
  expect(leftovers()).toEqual([]);
});

test('a command that does not start is told once, and its other rules are counted as not tried', async () => {
  const { code, stdout } = await start('exit 7').ended;
  expect([code, stdout.match(/^FAIL.*/gm)]).toEqual([1, [`FAIL  ${STARTS}`]]);
  expect(stdout).toMatch(/exit code 7\n.*\n +LAST WORDS\n\n.* 1 failed, \d+ could not be tried/);
});

test('a command that removes its folder fails a rule, and is no fault of gecos', async () => {
  const { ended, leftovers } = start(
    atConnect('__import__("shutil").rmtree(FOLDER); self.commit = lambda: 0'),
    '--rule=commit',
    '--rule=answered connect',
  );
  expect(await ended).toMatchObject({ code: 1, stderr: '' });
  expect(leftovers()).toEqual([]);
});

test.each(['SIGINT', 'SIGTERM', 'SIGKILL'] as const)('%s leaves no process and no file', async (signal) => {
  const { child, ended, dir, leftovers } = start(atConnect('open("hangs", "w"); time.sleep(100)'));
  await until(() => existsSync(join(dir, 'hangs')));
  child.kill(signal);
  expect(await ended).toMatchObject({ signal });
  await until(() => leftovers().length === 0);
});

test.each<[string, Change]>([
  ['its standard error', atConnect(`sys.exit("${ESCAPES}")`)],
  ['a line of NATS', atConnect(`server.sendall("X${ESCAPES}\\r\\n".encode())`)],
  ['a message', atConnect(`server.sendall(f"PUB {PREFIX}ioc.status 4\\r\\n\\x1b[2J\\r\\n".encode())`)],
  ['an error', ['        return {}', `        return {"error": "${ESCAPES}"}`]],
  ['its deck', ['deck.write(text)', `deck.write("${ESCAPES}")`]],
])('control characters in %s reach neither the terminal nor the XML', async (_where, change) => {
  const { ended, dir } = start(change, `--rule=${MOVES}`, '--junit=report.xml');
  const { code, stdout, stderr } = await ended;
  expect([code, stdout]).toEqual([1, expect.stringContaining('[2J')]);
  expect(stdout + stderr).not.toMatch(UNPRINTABLE);
  expect(readXml(join(dir, 'report.xml'))).toMatchObject({ failures: '1' });
  expect((await start(change, `--rule=${MOVES}`, '--json').ended).stdout).not.toMatch(UNPRINTABLE);
});

test('--json and --junit give each rule that was tried, and the evidence of a failure', async () => {
  const rules = ['--rule=a repeat moves nothing', '--rule=a busy fault'];
  const { ended, dir } = start(DOUBLES_ON_A_REPEAT, ...rules, '--json', '--junit=report.xml');
  const [subject, expected, got] = ['CP1.deck', '"ITEM01\\n"', '"ITEM01\\nITEM01\\n"'];
  expect(JSON.parse((await ended).stdout)).toMatchObject({
    outcome: 'failed',
    type: 'card-punch',
    rules: [
      { name: STARTS, outcome: 'passed' },
      { name: ROLL_CALL, outcome: 'passed' },
      { name: 'a repeat moves nothing', outcome: 'failed', subject, expected, got, stderr: ['LAST WORDS'] },
      { outcome: 'skipped', message: 'the device makes no busy fault' },
    ],
  });
  const [suite] = readXml(join(dir, 'report.xml')).children;
  expect(suite).toMatchObject({ name: 'gecos verify card-punch', tests: '4', failures: '1', skipped: '1' });
  expect(suite.children[2].children[0]).toMatchObject({ tag: 'failure', message: expect.stringContaining(got) });
});

test('--list names each rule once, and starts nothing', async () => {
  const { ended, dir } = start('true', '--list');
  const { code, stdout } = await ended;
  const names = stdout.trimEnd().split('\n');
  expect([code, names.slice(0, 2), readdirSync(dir)]).toEqual([0, [STARTS, ROLL_CALL], []]);
  expect(names).toContain(MOVES);
  expect([...new Set(names)]).toEqual(names);
});

test.each([
  [['--rule', 'no such words'], "no rule for a card-punch has 'no such words' in its name"],
  [['--timeout', '0'], '--timeout'],
  [['--workers', 'many'], '--workers'],
  [['--junit', '.'], 'name another file'],
  [['--command', ' '], '--command needs a shell command'],
])('%j is refused before anything starts', async (args, message) => {
  const { ended, dir } = start('true', ...args);
  expect(await ended).toMatchObject({ code: 2, stdout: '', stderr: expect.stringContaining(message) });
  expect(readdirSync(dir)).toEqual([]);
});

test('--list with --rule names only the rules that it picks', async () => {
  expect((await start('true', '--list', '--rule', MOVES.toUpperCase()).ended).stdout).toBe(`${MOVES}\n`);
});
